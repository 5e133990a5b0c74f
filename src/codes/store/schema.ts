import { randomUUID } from 'node:crypto';
import { MarklineError } from '../../errors';
import type { Database, Dialect, Query } from '../../store/database';
import { bringUpToDate, type Format, readVersion } from '../../store/format';
import { toFormat2 } from './format-2';
import { toFormat3 } from './format-3';

async function toFormat1(query: Query, { serial, clustered }: Dialect): Promise<void> {
  const statements = [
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
  ];
  for (const statement of statements) await query(statement);
}

const FORMAT: Format = {
  subject: 'ledger',
  table: 'markline_schema',
  migrations: [toFormat1, toFormat2, toFormat3],
};

/** A pool's row, and the identity that tells it from a later row of the same number. */
export interface PoolKey {
  readonly id: number;
  readonly uid: string;
}

export const migrate = (query: Query, dialect: Dialect): Promise<void> =>
  bringUpToDate(FORMAT, query, dialect);

/** New pages go into the write-ahead log and then into the file. A disk that fills between the two stops all writing. */
async function requireRoomToMigrate(database: Database): Promise<void> {
  const lacking = 2 * ((await database.size?.()) ?? 0) - (await database.room());
  if (lacking <= 0) return;
  throw new MarklineError(
    'NOT_SENT',
    `bringing the ledger to the new format needs ${Math.ceil(lacking / 2 ** 20)} MiB more on its disk. It was left untouched. Make room.`,
  );
}

export interface PoolRequest {
  readonly name: string;
  readonly mayCreate: boolean;
  readonly onMigrating: (version: number) => void;
}

/** Brings the tables up to date, and finds the named pool. Nothing, if it is missing and may not be made. */
export async function preparePool(
  database: Database,
  { name, mayCreate, onMigrating }: PoolRequest,
): Promise<PoolKey | undefined> {
  const { dialect } = database;
  const version = await database.transaction((query) => readVersion(FORMAT, query, dialect));
  if (version === 0 && !mayCreate) return undefined;
  if (version < FORMAT.migrations.length) {
    // Only the step from format 1 writes much.
    if (version === 1) {
      await requireRoomToMigrate(database);
      onMigrating(FORMAT.migrations.length);
    }
    await database.transaction((query) => migrate(query, dialect), { isLong: true });
  }
  return database.transaction(async (query) => {
    const find = (): ReturnType<Query> => query('SELECT id, uid FROM markline_pools WHERE name = ?', name);
    if (mayCreate && (await find()).length === 0)
      await query(
        'INSERT INTO markline_pools (name, uid) VALUES (?, ?) ON CONFLICT DO NOTHING',
        name,
        randomUUID(),
      );
    const [row] = await find();
    return row && { id: Number(row.id), uid: String(row.uid) };
  });
}
