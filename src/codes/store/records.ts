import { type CodeRecord, type HistoryEntry, toState } from '../states';
import type { Books, StoredCode } from './books';
import { type Row, textAt } from '../../store/database';

function toEntry(row: Row): HistoryEntry {
  return {
    state: toState(row.state),
    time: new Date(Number(row.time)).toISOString(),
    device: textAt(row, 'device'),
    job: textAt(row, 'job'),
    reason: textAt(row, 'reason'),
  };
}

/** Adds each code's history. The codes are in the pool's order. */
export async function withHistory(
  { query, dialect, pool }: Books,
  codes: readonly StoredCode[],
): Promise<CodeRecord[]> {
  const [first, last] = [codes[0], codes.at(-1)];
  if (!first || !last) return [];
  const imports = await query(
    `SELECT 'free' AS state, last_seq, time, reason FROM markline_imports WHERE pool = ? AND last_seq BETWEEN ?
      AND (SELECT min(last_seq) FROM markline_imports WHERE pool = ? AND last_seq >= ?) ORDER BY last_seq`,
    ...[pool, first.seq, pool, last.seq],
  );
  const histories = new Map<number, HistoryEntry[]>();
  let at = 0;
  for (const { seq } of codes) {
    while (Number(imports[at]?.last_seq) < seq) at++;
    histories.set(seq, imports.slice(at, at + 1).map(toEntry));
  }
  const changes = await query(
    `SELECT * FROM markline_history WHERE pool = ? AND seq ${dialect.inList} ORDER BY seq, id`,
    pool,
    [...histories.keys()],
  );
  for (const row of changes) histories.get(Number(row.seq))?.push(toEntry(row));
  return codes.map(({ seq, code, state }) => {
    const history = histories.get(seq) ?? [];
    // Another gateway may have changed the code between the two queries.
    return { code, state: history.at(-1)?.state ?? state, history };
  });
}
