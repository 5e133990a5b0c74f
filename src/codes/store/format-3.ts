/** Format 3 adds what code readers have seen. It rewrites no row, so it takes no time at any size. */
import type { Dialect, Query } from '../../store/database';

export async function toFormat3(query: Query, { serial }: Dialect): Promise<void> {
  const statements = [
    'ALTER TABLE markline_codes ADD COLUMN seen INTEGER NOT NULL DEFAULT 0',
    'ALTER TABLE markline_counts ADD COLUMN verified BIGINT NOT NULL DEFAULT 0',
    'ALTER TABLE markline_batch_counts ADD COLUMN verified BIGINT NOT NULL DEFAULT 0',
    // When a ledger that had handed out codes for tests first did so for real.
    'ALTER TABLE markline_pools ADD COLUMN test_until BIGINT',
    // `seq` is 0 for a read of no code of the pool. `text` is what was read, where that is not the code as stored.
    `CREATE TABLE markline_reads (id ${serial}, pool BIGINT NOT NULL, seq BIGINT NOT NULL, batch BIGINT NOT NULL,
      time BIGINT NOT NULL, station TEXT NOT NULL, observer BIGINT NOT NULL, verdict TEXT NOT NULL, is_first INTEGER NOT NULL, grade TEXT,
      text TEXT, reason TEXT)`,
    'CREATE INDEX markline_reads_by_code ON markline_reads (pool, seq, is_first, id)',
    'CREATE INDEX markline_reads_by_verdict ON markline_reads (pool, verdict, batch, id)',
    // An observer is one verifier; several may share a station. `alive` is the time of its latest read, and
    // `has_read` whether that came after its latest gap began.
    `CREATE TABLE markline_observers (pool BIGINT NOT NULL, observer BIGINT NOT NULL, alive BIGINT NOT NULL,
      has_read INTEGER NOT NULL, PRIMARY KEY (pool, observer))`,
    // The times in which one may have missed products. `ended` is null while that lasts.
    `CREATE TABLE markline_gaps (id ${serial}, pool BIGINT NOT NULL, observer BIGINT NOT NULL, station TEXT NOT NULL,
      began BIGINT NOT NULL, ended BIGINT)`,
    'CREATE INDEX markline_gaps_by_observer ON markline_gaps (pool, observer, id)',
  ];
  for (const statement of statements) await query(statement);
}
