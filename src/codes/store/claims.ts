/** Takes free codes, at a cost that does not depend on how many were used before them. */
import type { Circumstances } from '../states';
import type { Books, Span, StoredCode } from './books';
import { onHold } from './standing';

/** How far an import's `next_seq` may fall behind. Moving it with every claim would make gateways queue for it. */
const MAX_LAG = 200;

export interface Claim extends Circumstances {
  readonly count: number;
  /** Any batch, if absent. */
  readonly batch?: number;
  /** Otherwise it is a test. */
  readonly isReal: boolean;
  readonly feeder?: string;
}

/** The part of the next import behind `after` that may hold free codes. */
async function nextOpenImport(books: Books, after: number, batch?: number): Promise<Span | undefined> {
  const [row] = await books.query(
    `SELECT next_seq, last_seq FROM markline_imports ${books.dialect.through('markline_imports_open')}
      WHERE pool = ? AND next_seq <= last_seq AND last_seq > ? AND batch BETWEEN ? AND ? ORDER BY last_seq LIMIT 1`,
    ...[books.pool, after, batch ?? 0, batch ?? Number.MAX_SAFE_INTEGER],
  );
  return row && { from: Number(row.next_seq), to: Number(row.last_seq) };
}

/** The row is locked before the codes are read, so that a code which is being given back is not passed over. */
async function catchUp(books: Books, { to }: Span): Promise<void> {
  const { query, pool, dialect } = books;
  const it = 'pool = ? AND last_seq = ?';
  const [row] = await query(
    `SELECT next_seq FROM markline_imports WHERE ${it} ${dialect.lockUnlocked}`,
    pool,
    to,
  );
  // An import that another gateway has just completed is above this transaction's mark.
  if (!row || to > books.standing.mark) return;
  const [first] = await books.inSpan({ from: Number(row.next_seq), to }, 1, 'free');
  await query(`UPDATE markline_imports SET next_seq = ? WHERE ${it}`, first?.seq ?? to + 1, pool, to);
}

export async function oldestFree(books: Books, count: number, batch?: number): Promise<StoredCode[]> {
  let found: StoredCode[] = [];
  for (let after = 0; found.length < count;) {
    const span = await nextOpenImport(books, after, batch);
    if (!span) break;
    const codes = await books.inSpan(span, count - found.length, 'free', books.dialect.lockUnlocked);
    if ((codes[0]?.seq ?? Infinity) - span.from > MAX_LAG) await catchUp(books, span);
    found = found.concat(codes);
    after = span.to;
  }
  return found;
}

/** Claims the oldest free codes: `count`, or as many as there are. */
export async function claim(
  books: Books,
  { count, batch, isReal, feeder, ...noted }: Claim,
): Promise<string[]> {
  const { hold, usage } = books.standing;
  if (hold) throw onHold(hold);
  const found = await oldestFree(books, count, batch);
  if (found.length === 0) return [];
  await books.useAs(isReal ? 'real' : 'test');
  await books.move(found, 'claimed', noted, feeder);
  const codes = found.map(({ code }) => code);
  if (isReal || usage === 'real') books.handedOut = codes;
  return codes;
}

/** Frees claimed codes that certainly never left this process. */
export async function giveBack(
  books: Books,
  codes: readonly StoredCode[],
  noted: Circumstances,
): Promise<void> {
  if (codes.length === 0) return;
  await books.move(codes, 'free', { ...noted, reason: 'it was never sent' });
  const seqs = codes.map(({ seq }) => seq);
  const [from, to] = [Math.min(...seqs), Math.max(...seqs)];
  await books.query(
    `UPDATE markline_imports SET next_seq = CASE WHEN first_seq > ? THEN first_seq WHEN next_seq > ? THEN ?
      ELSE next_seq END WHERE pool = ? AND last_seq >= ? AND first_seq <= ?`,
    ...[from, from, from, books.pool, from, to],
  );
}

/** The claimed codes whose holder's name begins so. */
export async function claimedBy(books: Books, prefix: string): Promise<StoredCode[]> {
  const rows = await books.query(
    `SELECT seq FROM markline_codes ${books.dialect.through('markline_codes_by_state')}
      WHERE state = 'claimed' AND pool = ? AND substr(feeder, 1, ?) = ?`,
    ...[books.pool, prefix.length, prefix],
  );
  return books.at(rows.map(({ seq }) => Number(seq)));
}
