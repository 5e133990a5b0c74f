/** The times in which a station may have missed products. */
import type { Books } from './books';

export interface Observer {
  readonly station: string;
  /** Tells apart the verifiers that share a station. The same after a restart. */
  readonly observer: number;
}

const LATEST = 'id = (SELECT max(id) FROM markline_gaps WHERE pool = ? AND observer = ?)';

/** How many reads back a station's latest is looked for. */
const RECENT_READS = 100_000;

async function latestReadAt(
  { query, pool }: Pick<Books, 'query' | 'pool'>,
  station: string,
): Promise<number | undefined> {
  const [row] = await query(
    `SELECT time FROM markline_reads WHERE id > (SELECT max(id) FROM markline_reads WHERE id > 0) - ${RECENT_READS}
      AND pool + 0 = ? AND station = ? ORDER BY id DESC LIMIT 1`,
    ...[pool, station],
  );
  return row && Number(row.time);
}

/**
 * A loss is noticed late, and a crash never, so the gap begins at the observer's latest sign of life. For one that has
 * never given any it begins at the station's, since a copy may have taken a node's place; or else at `fallback`.
 */
export async function beginGap(
  { query, pool }: Books,
  { station, observer }: Observer,
  fallback?: number,
): Promise<void> {
  const [life] = await query(
    'SELECT alive, has_read FROM markline_observers WHERE pool = ? AND observer = ?',
    pool,
    observer,
  );
  const began = life ? Number(life.alive) : ((await latestReadAt({ query, pool }, station)) ?? fallback);
  if (began === undefined) return;
  // Gaps with no read between them are one.
  if (life && Number(life.has_read) === 0) {
    await query(
      `UPDATE markline_gaps SET ended = NULL, station = ? WHERE ${LATEST}`,
      station,
      pool,
      observer,
    );
    return;
  }
  await query(
    'INSERT INTO markline_gaps (pool, observer, station, began) VALUES (?, ?, ?, ?)',
    pool,
    observer,
    station,
    began,
  );
  await noteLife({ query, pool }, observer, began, false);
}

/** The clock may have been set back meanwhile. */
export async function endGap({ query, pool }: Books, { observer }: Observer, time: number): Promise<void> {
  await query(
    `UPDATE markline_gaps SET ended = CASE WHEN began > ? THEN began ELSE ? END WHERE ${LATEST} AND ended IS NULL`,
    ...[time, time, pool, observer],
  );
}

/** A first connection is a sign of life, so that a loss ahead of the first read is a gap from there on. */
export async function noteConnection(
  { query, pool }: Books,
  { observer }: Observer,
  time: number,
): Promise<void> {
  await query(
    'INSERT INTO markline_observers VALUES (?, ?, ?, 1) ON CONFLICT DO NOTHING',
    pool,
    observer,
    time,
  );
}

/** Reads show that it observes, whatever was said of its connection. */
export async function noteReads(
  books: Books,
  observer: Observer,
  first: number,
  last: number,
): Promise<void> {
  await endGap(books, observer, first);
  await noteLife(books, observer.observer, last, true);
}

async function noteLife(
  { query, pool }: Pick<Books, 'query' | 'pool'>,
  observer: number,
  time: number,
  hasRead: boolean,
): Promise<void> {
  await query(
    `INSERT INTO markline_observers VALUES (?, ?, ?, ?) ON CONFLICT (pool, observer)
      DO UPDATE SET alive = excluded.alive, has_read = excluded.has_read`,
    ...[pool, observer, time, Number(hasRead)],
  );
}
