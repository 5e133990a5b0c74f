import { latestOf } from './states';
import type { Books } from './store/books';
import { withHistory } from './store/records';

/** A code that was claimed, and that nobody has settled. */
export interface OpenClaim {
  readonly code: string;
  /** When it was claimed, as ISO text. */
  readonly time: string;
  readonly device: string | null;
  readonly job: string | null;
  /** The field whose feeder has gone, or null for a flow's claim. */
  readonly feeder: string | null;
}

export const OPEN_AFTER_SECONDS = 60;
export const OPEN_CLAIMS_LISTED = 1000;
/** A feeder writes every few seconds, and comes back after a deploy. */
const FEEDER_GONE_MS = 60_000;
const PAGE = 1000;

/** The first claims, in the pool's order, that were made up to that time and that no feeder is looking after. */
export async function findOpenClaims(books: Books, before: number, limit: number): Promise<OpenClaim[]> {
  if ((await books.counts()).claimed === 0) return [];
  const { query, dialect, pool, standing } = books;
  const feeders = await query(
    `SELECT target FROM markline_feeders WHERE pool = ? AND abs(time - ${dialect.now}) < ${FEEDER_GONE_MS}`,
    pool,
  );
  const attended = new Set(feeders.map(({ target }) => target));
  const open: OpenClaim[] = [];
  for (let from = 0; open.length < limit;) {
    const page = await books.inSpan({ from, to: standing.mark }, PAGE, 'claimed');
    const unattended = page.filter(({ feeder }) => !attended.has(feeder));
    for (const [at, record] of (await withHistory(books, unattended)).entries()) {
      const { time = '', device = null, job = null } = latestOf(record);
      // A claim in the future was made before the clock was set back.
      if (Date.parse(time) <= before || Date.parse(time) > books.time + 1000 * OPEN_AFTER_SECONDS)
        open.push({ code: record.code, time, device, job, feeder: unattended[at]?.feeder ?? null });
    }
    if (page.length < PAGE) break;
    from = (page.at(-1)?.seq ?? standing.mark) + 1;
  }
  return open.slice(0, limit);
}
