import type { MarklineError } from '../errors';
import { findOpenClaims, OPEN_AFTER_SECONDS, OPEN_CLAIMS_LISTED } from './open-claims';
import type { CodePool } from './pool';
import { type Counts, QUEUE_CLAIM } from './states';
import { onHold } from './store/standing';

export interface Survey {
  readonly counts: Counts;
  /** Why nothing can be claimed, and what to do. */
  readonly hold?: MarklineError;
  /** `count` ends in + where there are more. */
  readonly openClaims?: { readonly count: string; readonly since: string };
}

/** What a person should know of a pool. A claim counts as left open if it was made before that time. */
export async function surveyPool(
  pool: CodePool,
  before = Date.now() - 1000 * OPEN_AFTER_SECONDS,
): Promise<Survey> {
  const { counts, hold } = await pool.transact(async (books) => ({
    counts: await books.counts(),
    hold: books.standing.hold,
  }));
  const found =
    counts.claimed > 0
      ? await pool.read((books) => findOpenClaims(books, before, OPEN_CLAIMS_LISTED + 1))
      : [];
  // A print queue settles its own, also after a crash.
  const open = found.filter(({ feeder }) => !feeder?.startsWith(QUEUE_CLAIM));
  const count = open.length > OPEN_CLAIMS_LISTED ? `${OPEN_CLAIMS_LISTED}+` : String(open.length);
  return { counts, hold: hold && onHold(hold), openClaims: open[0] && { count, since: open[0].time } };
}
