import { invalidInput } from '../../errors';
import type { Dialect, Query } from '../../store/database';

/** One list of statements per format version. A released list never changes: add another. */
function migrations({ serial, clustered }: Dialect): string[][] {
  return [
    [
      'CREATE TABLE markline_schema (version INTEGER NOT NULL)',
      'INSERT INTO markline_schema VALUES (0)',
      // Codes above `last_seq` belong to an import that is not complete, and count for nothing.
      `CREATE TABLE markline_pools (id ${serial}, name TEXT NOT NULL UNIQUE, last_seq BIGINT NOT NULL DEFAULT 0,
        importer TEXT, importer_time BIGINT NOT NULL DEFAULT 0)`,
      `CREATE TABLE markline_codes (pool BIGINT NOT NULL, seq BIGINT NOT NULL, code TEXT NOT NULL,
        state TEXT NOT NULL, feeder TEXT, PRIMARY KEY (pool, seq), UNIQUE (pool, code)) ${clustered}`,
      'CREATE INDEX markline_codes_by_state ON markline_codes (pool, state, seq)',
      // The first history entry of all codes up to `last_seq`.
      `CREATE TABLE markline_imports (pool BIGINT NOT NULL, last_seq BIGINT NOT NULL, time BIGINT NOT NULL,
        reason TEXT NOT NULL, PRIMARY KEY (pool, last_seq))`,
      `CREATE TABLE markline_history (id ${serial}, pool BIGINT NOT NULL, seq BIGINT NOT NULL, state TEXT NOT NULL,
        time BIGINT NOT NULL, device TEXT, job TEXT, reason TEXT)`,
      'CREATE INDEX markline_history_by_code ON markline_history (pool, seq)',
      // A pool's counts are the sum of its shards, so that gateways do not queue for one row.
      `CREATE TABLE markline_counts (pool BIGINT NOT NULL, shard INTEGER NOT NULL, free BIGINT NOT NULL,
        claimed BIGINT NOT NULL, printed BIGINT NOT NULL, voided BIGINT NOT NULL, unknown BIGINT NOT NULL,
        PRIMARY KEY (pool, shard))`,
      `CREATE TABLE markline_feeders (pool BIGINT NOT NULL, target TEXT NOT NULL, owner TEXT NOT NULL,
        token TEXT NOT NULL, time BIGINT NOT NULL, track TEXT, PRIMARY KEY (pool, target))`,
    ],
  ];
}

/** Brings the tables up to date, and returns the number of the named pool. */
export async function prepareSchema(query: Query, dialect: Dialect, name: string): Promise<number> {
  const steps = migrations(dialect);
  await query(dialect.exclude);
  const exists = (await query(dialect.findTable, 'markline_schema')).length > 0;
  const version = exists ? Number((await query('SELECT version FROM markline_schema'))[0]?.version) : 0;
  if (!(version <= steps.length)) {
    throw invalidInput(
      `the ledger has format ${version}, which is newer than this Markline's ${steps.length}. It was left untouched. Update Markline.`,
    );
  }
  for (const statement of steps.slice(version).flat()) await query(statement);
  if (version < steps.length) await query('UPDATE markline_schema SET version = ?', steps.length);
  await query('INSERT INTO markline_pools (name) VALUES (?) ON CONFLICT DO NOTHING', name);
  return Number((await query('SELECT id FROM markline_pools WHERE name = ?', name))[0]?.id);
}
