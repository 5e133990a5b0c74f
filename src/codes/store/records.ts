import { type CodeRecord, type HistoryEntry, toState } from '../states';
import { type Books, isVerified, type StoredCode } from './books';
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
    `SELECT 'free' AS state, last_seq, time, reason,
      (SELECT name FROM markline_batches AS b WHERE b.pool = i.pool AND b.id = i.batch) AS batch
      FROM markline_imports AS i WHERE pool = ? AND last_seq BETWEEN ?
      AND (SELECT min(last_seq) FROM markline_imports WHERE pool = ? AND last_seq >= ?) ORDER BY last_seq`,
    ...[pool, first.seq, pool, last.seq],
  );
  const records = new Map<number, CodeRecord>();
  let at = 0;
  for (const stored of codes) {
    const { seq, code, state } = stored;
    while (Number(imports[at]?.last_seq) < seq) at++;
    const source = imports.slice(at, at + 1);
    const batch = source[0] && textAt(source[0], 'batch');
    records.set(seq, {
      code,
      state,
      ...(batch && { batch }),
      history: source.map(toEntry),
      ...(isVerified(stored) && { verified: true }),
    });
  }
  const changes = await query(
    `SELECT * FROM markline_history ${dialect.through('markline_history_by_code')} WHERE pool = ? AND seq ${dialect.inList}`,
    pool,
    [...records.keys()],
  );
  changes.sort((one, other) => Number(one.id) - Number(other.id));
  for (const row of changes) records.get(Number(row.seq))?.history.push(toEntry(row));
  // Another gateway may have changed the code between the two queries.
  return Array.from(records.values(), (record) => ({
    ...record,
    state: record.history.at(-1)?.state ?? record.state,
  }));
}
