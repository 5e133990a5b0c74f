/** Format 2 adds a ledger's identity and use, batches, GS1 identities, and where each import's free codes begin. */
import { randomUUID } from 'node:crypto';
import { identityOf } from '../../gs1';
import type { Dialect, Query } from '../../store/database';

const PAGE = 2500;

function tables({ clustered }: Dialect): string[] {
  return [
    // The new name also stops a gateway that still runs on format 1, and would pass over the new checks.
    'ALTER TABLE markline_pools RENAME COLUMN last_seq TO mark',
    'ALTER TABLE markline_pools ADD COLUMN uid TEXT',
    "ALTER TABLE markline_pools ADD COLUMN usage TEXT NOT NULL DEFAULT 'new'",
    'ALTER TABLE markline_pools ADD COLUMN hold TEXT',
    `UPDATE markline_pools SET usage = 'earlier'
      WHERE EXISTS (SELECT 1 FROM markline_history WHERE pool = markline_pools.id AND state = 'claimed')`,

    'ALTER TABLE markline_pools ADD COLUMN is_migrated INTEGER NOT NULL DEFAULT 0',
    'UPDATE markline_pools SET is_migrated = 1',
    'CREATE TABLE markline_gateways (pool BIGINT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (pool, id))',

    // Batch 0 is none.
    'ALTER TABLE markline_codes ADD COLUMN batch BIGINT NOT NULL DEFAULT 0',
    `CREATE TABLE markline_batches (pool BIGINT NOT NULL, id BIGINT NOT NULL, name TEXT NOT NULL,
      PRIMARY KEY (pool, id), UNIQUE (pool, name))`,
    `CREATE TABLE markline_batch_counts (pool BIGINT NOT NULL, batch BIGINT NOT NULL, shard INTEGER NOT NULL,
      free BIGINT NOT NULL, claimed BIGINT NOT NULL, printed BIGINT NOT NULL, voided BIGINT NOT NULL,
      unknown BIGINT NOT NULL, PRIMARY KEY (pool, batch, shard))`,

    `CREATE TABLE markline_chosen_batches (pool BIGINT NOT NULL, owner TEXT NOT NULL, name TEXT NOT NULL,
      PRIMARY KEY (pool, owner))`,

    // No code of an import below `next_seq` is free.
    ...['batch', 'first_seq', 'next_seq'].map(
      (column) => `ALTER TABLE markline_imports ADD COLUMN ${column} BIGINT NOT NULL DEFAULT 0`,
    ),
    `UPDATE markline_imports SET first_seq = 1 + coalesce((SELECT max(last_seq) FROM markline_imports AS earlier
      WHERE earlier.pool = markline_imports.pool AND earlier.last_seq < markline_imports.last_seq), 0)`,

    // Format 1 named a feeder's target by the field and the address as they were typed.
    'ALTER TABLE markline_feeders ADD COLUMN is_resolved INTEGER NOT NULL DEFAULT 0',

    `CREATE TABLE markline_gs1 (pool BIGINT NOT NULL, seq BIGINT NOT NULL, name TEXT NOT NULL,
      PRIMARY KEY (pool, seq)) ${clustered}`,
  ];
}

function indexes(dialect: Dialect): string[] {
  return [
    `UPDATE markline_imports SET next_seq = coalesce((SELECT seq FROM markline_codes
      ${dialect.through('markline_codes_by_state')} WHERE pool = markline_imports.pool AND state = 'free'
      AND seq BETWEEN first_seq AND markline_imports.last_seq ORDER BY seq LIMIT 1), last_seq + 1)`,
    'CREATE INDEX markline_imports_open ON markline_imports (pool, last_seq) WHERE next_seq <= last_seq',
    'CREATE INDEX markline_history_by_time ON markline_history (time)',
    'CREATE INDEX markline_gs1_by_name ON markline_gs1 (name, pool)',
  ];
}

async function nameGs1Codes(query: Query, dialect: Dialect, pool: number): Promise<void> {
  const [last] = await query('SELECT seq FROM markline_codes WHERE pool = ? ORDER BY seq DESC LIMIT 1', pool);
  for (let before = 0; before < Number(last?.seq); before += PAGE) {
    const rows = await query(
      'SELECT seq, code FROM markline_codes WHERE pool = ? AND seq > ? AND seq <= ?',
      ...[pool, before, before + PAGE],
    );
    // A name's place in the list gives its seq, so the gaps that duplicates left are filled.
    const names = Array.from({ length: PAGE }, () => '');
    for (const { seq, code } of rows) names[Number(seq) - before - 1] = identityOf(String(code))?.text ?? '';
    if (names.some(Boolean))
      await query(
        `INSERT INTO markline_gs1 SELECT ?, ? + n, code FROM ${dialect.list} WHERE code <> ''`,
        ...[pool, before, names],
      );
  }
}

/** Of the spellings of one code, the first stays free if none was handed out. The other free ones are voided. */
async function voidFreeTwins(query: Query): Promise<void> {
  await query(
    `CREATE TABLE markline_twins AS SELECT pool, seq, kept FROM (
      SELECT c.pool, c.seq, c.state, row_number() OVER spellings AS place, first_value(c.code) OVER spellings AS kept
      FROM (SELECT name, pool FROM markline_gs1 GROUP BY name, pool HAVING count(*) > 1) AS several
      CROSS JOIN markline_gs1 AS g CROSS JOIN markline_codes AS c CROSS JOIN markline_pools AS p
      WHERE g.name = several.name AND g.pool = several.pool AND c.pool = g.pool AND c.seq = g.seq
        AND p.id = c.pool AND c.seq <= p.mark
      WINDOW spellings AS (PARTITION BY g.name, g.pool ORDER BY CASE WHEN c.state = 'free' THEN 1
        WHEN c.state <> 'voided' OR EXISTS (SELECT 1 FROM markline_history AS h
          WHERE h.pool = c.pool AND h.seq = c.seq AND h.state = 'claimed') THEN 0 ELSE 2 END, c.seq)
    ) AS ranked WHERE place > 1 AND state = 'free'`,
  );
  await query(
    "UPDATE markline_codes SET state = 'voided' WHERE (pool, seq) IN (SELECT pool, seq FROM markline_twins)",
  );
  await query(
    `INSERT INTO markline_history (pool, seq, state, time, reason)
      SELECT pool, seq, 'voided', ?, 'it is another spelling of ' || kept FROM markline_twins`,
    Date.now(),
  );
  await query(
    `INSERT INTO markline_counts SELECT pool, -1, -count(*), 0, 0, count(*), 0 FROM markline_twins GROUP BY pool`,
  );
  await query('DROP TABLE markline_twins');
}

export async function toFormat2(query: Query, dialect: Dialect): Promise<void> {
  for (const statement of tables(dialect)) await query(statement);
  await query(dialect.analyse(['markline_codes']));
  for (const { id } of await query('SELECT id FROM markline_pools')) {
    await query('UPDATE markline_pools SET uid = ? WHERE id = ?', randomUUID(), Number(id));
    await nameGs1Codes(query, dialect, Number(id));
  }
  for (const statement of indexes(dialect)) await query(statement);
  await query(dialect.analyse(['markline_gs1', 'markline_history']));
  await voidFreeTwins(query);
}
