/** The record of what stations have read. */
import { type Row, textAt } from '../../store/database';
import { RECORDED, type RecordedVerdict } from '../verdicts';
import { type Books, NO_BATCH, type StoredCode } from './books';
import type { Observer } from './gaps';

export interface StoredRead extends Observer {
  /** `NO_CODE`, if it is none of the pool's. */
  readonly seq: number;
  readonly batch: number;
  readonly time: number;
  readonly verdict: RecordedVerdict;
  /** The first of this code that the station has judged. Later ones are held against it. */
  readonly isFirst: boolean;
  readonly grade: string | null;
  /** What was read, where that is not the code as the pool has it. */
  readonly text: string | null;
  readonly reason: string | null;
}

export interface ReadEntry extends Pick<StoredRead, 'station' | 'verdict' | 'grade' | 'reason'> {
  /** ISO text. */
  readonly time: string;
}

/** Tells afterwards whether a commit whose answer was lost has stored its reads. */
export interface Receipt extends Pick<StoredRead, 'time' | 'station'> {
  readonly id: number;
}

export const NO_CODE = 0;
const READS_IN_LOOKUP = 100;
/** How many rows back the latest claim is looked for. */
const RECENT_ROWS = 10_000;
/** Each number of rows is a statement of its own, which SQLite keeps prepared. */
const ROWS_PER_INSERT = 50;

export function toRead(row: Row): StoredRead {
  return {
    seq: Number(row.seq),
    batch: Number(row.batch),
    time: Number(row.time),
    station: String(row.station),
    observer: Number(row.observer),
    verdict: RECORDED.find((verdict) => verdict === row.verdict) ?? 'unchecked',
    isFirst: Number(row.is_first) === 1,
    grade: textAt(row, 'grade'),
    text: textAt(row, 'text'),
    reason: textAt(row, 'reason'),
  };
}

export async function addReads(
  { query, pool }: Books,
  reads: readonly StoredRead[],
): Promise<Receipt | undefined> {
  let row: Row | undefined;
  for (let at = 0; at < reads.length; at += ROWS_PER_INSERT) {
    const rows = reads
      .slice(at, at + ROWS_PER_INSERT)
      .map(({ seq, batch, time, station, observer, verdict, isFirst, grade, text, reason }) => [
        ...[pool, seq, batch, time, station, observer, verdict, Number(isFirst), grade, text, reason],
      ]);
    [row] = await query(
      `INSERT INTO markline_reads (pool, seq, batch, time, station, observer, verdict, is_first, grade, text, reason)
        VALUES ${rows.map(() => '(?,?,?,?,?,?,?,?,?,?,?)').join()} RETURNING id, time, station`,
      ...rows.flat(),
    );
  }
  return row && { id: Number(row.id), time: Number(row.time), station: String(row.station) };
}

export async function isStored({ query }: Books, { id, time, station }: Receipt): Promise<boolean> {
  const sql = 'SELECT 1 FROM markline_reads WHERE id = ? AND time + 0 = ? AND station = ?';
  return (await query(sql, id, time, station)).length > 0;
}

/** Each station's first read of the codes. */
export async function firstReads(
  { query, dialect, pool }: Books,
  codes: readonly StoredCode[],
): Promise<StoredRead[]> {
  if (codes.length === 0) return [];
  const rows = await query(
    `SELECT * FROM markline_reads ${dialect.through('markline_reads_by_code')}
      WHERE pool = ? AND seq ${dialect.inList} AND is_first = 1`,
    ...[pool, codes.map(({ seq }) => seq)],
  );
  return rows.map(toRead);
}

/** Turns a station's `good` for these codes into `unchecked`. */
export async function withdrawPasses(
  { query, dialect, pool }: Books,
  codes: readonly StoredCode[],
  station: string,
  reason: string,
): Promise<void> {
  await query(
    `UPDATE markline_reads ${dialect.through('markline_reads_by_code')} SET verdict = 'unchecked', is_first = 0, reason = ?
      WHERE pool = ? AND seq ${dialect.inList} AND is_first = 1 AND station = ? AND verdict || '' = 'good'`,
    ...[reason, pool, codes.map(({ seq }) => seq), station],
  );
}

/** Each station's first read of a code and the earliest further ones, oldest first. */
export async function readsOf({ query, dialect, pool }: Books, { seq }: StoredCode): Promise<ReadEntry[]> {
  const earliest = (isFirst: number): Promise<Row[]> =>
    query(
      `SELECT * FROM markline_reads ${dialect.through('markline_reads_by_code')}
        WHERE pool = ? AND seq = ? AND is_first = ? ORDER BY id LIMIT ${READS_IN_LOOKUP}`,
      ...[pool, seq, isFirst],
    );
  return [...(await earliest(1)), ...(await earliest(0))]
    .sort((one, other) => Number(one.id) - Number(other.id))
    .map(toRead)
    .map(({ time, station, verdict, grade, reason }) => ({
      time: new Date(time).toISOString(),
      ...{ station, verdict, grade, reason },
    }));
}

/** The batch that the pool's printers have been given last, if that was not long ago. */
export async function batchInPrint({ query, pool }: Books): Promise<number | undefined> {
  const [row] = await query(
    `SELECT batch FROM markline_codes WHERE pool = ? AND seq = (SELECT seq FROM markline_history
      WHERE id > (SELECT max(id) FROM markline_history) - ${RECENT_ROWS} AND pool + 0 = ?
      AND state = 'claimed' ORDER BY id DESC LIMIT 1)`,
    ...[pool, pool],
  );
  return row && Number(row.batch);
}

/** The latest batch that has codes which are handed out, and not verified. */
export async function batchToVerify({ query, pool }: Books): Promise<number> {
  const [row] = await query(
    `SELECT batch FROM markline_batch_counts WHERE pool = ? GROUP BY batch
      HAVING sum(claimed + printed + unknown - verified) > 0 ORDER BY batch DESC LIMIT 1`,
    pool,
  );
  return row ? Number(row.batch) : NO_BATCH;
}
