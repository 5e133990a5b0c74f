import { invalidInput } from '../errors';
import type { CodePool } from './pool';
import type { CodeRecord, CodeState } from './states';
import { withHistory } from './store/records';

export const MAX_EXPORTED = 1_000_000;
const PAGE = 2000;

export interface Selection {
  readonly state?: CodeState;
  /** Begins behind this code. */
  readonly after?: string;
  readonly limit?: number;
}

/** A page for each transaction, so that feeding goes on. */
export async function* pagesOf(
  pool: CodePool,
  { state, after, limit }: Selection,
): AsyncGenerator<CodeRecord[]> {
  let seq = await pool.transact(async (books) => {
    const counts = await books.counts();
    const total = state ? counts[state] : Object.values(counts).reduce((sum, count) => sum + count);
    if (limit === undefined && total > MAX_EXPORTED)
      throw invalidInput(
        `there are ${total} codes, and an export holds ${MAX_EXPORTED}. Use limit and after.`,
      );
    const start = after === undefined ? 0 : (await books.find([after]))[0]?.seq;
    if (start === undefined) throw invalidInput('after is no code of this pool.');
    return start;
  });
  for (let left = limit ?? Infinity; left > 0; left -= PAGE) {
    const page = await pool.transact(async (books) => {
      const condition = `${state ? `state = '${state}' AND` : ''} seq > ? ORDER BY seq LIMIT ?`;
      const codes = await books.select(condition, seq, Math.min(left, PAGE));
      seq = codes.at(-1)?.seq ?? seq;
      return withHistory(books, codes);
    });
    if (page.length === 0) return;
    yield page;
  }
}
