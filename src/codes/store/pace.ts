import { setTimeout as delay } from 'node:timers/promises';
import type { Books, Transact } from './books';

const MIN_CODES = 100;
const MAX_CODES = 100_000;
/** While others claim, a step is short enough that they do not wait long. */
const DISTURBING_MS = 40;
/** Otherwise. Each transaction rewrites much of the index, so fewer are far quicker. */
const UNDISTURBED_MS = 3000;
const IN_USE_MS = 10_000;

async function isInUse({ query, dialect }: Books): Promise<boolean> {
  const [row] = await query(
    `SELECT (SELECT min(abs(time - ${dialect.now})) FROM markline_feeders WHERE token <> '') AS fed,
      (SELECT time FROM markline_history ORDER BY id DESC LIMIT 1) AS changed,
      (SELECT time FROM markline_reads ORDER BY id DESC LIMIT 1) AS verified`,
  );
  const ages = [row?.changed, row?.verified].map((time) => Math.abs(Number(time) - Date.now()));
  return Math.min(Number(row?.fed ?? Infinity), ...ages) < IN_USE_MS;
}

/** Sizes the transactions of bulk work by the time that they take, which depends on the disk and the ledger's age. */
export class Pace {
  private readonly disturbing = { size: MIN_CODES, targetMs: DISTURBING_MS };
  private readonly undisturbed = { size: 25 * MIN_CODES, targetMs: UNDISTURBED_MS };
  private latest = this.undisturbed;

  constructor(private readonly transact: Transact) {}

  /** How many codes the next step will probably take on. */
  get size(): number {
    return this.latest.size;
  }

  async step<Result>(work: (books: Books, size: number) => Promise<Result>): Promise<Result> {
    let start = 0;
    const result = await this.transact(async (books) => {
      this.latest = (await isInUse(books)) ? this.disturbing : this.undisturbed;
      start = performance.now();
      return work(books, this.size);
    });
    const fitting = this.size * Math.min(2, this.latest.targetMs / (performance.now() - start));
    this.latest.size = Math.round(Math.min(MAX_CODES, Math.max(MIN_CODES, fitting)));
    // Another connection polls for SQLite's lock, and would miss a short gap time after time.
    if (this.latest === this.disturbing) await delay(DISTURBING_MS);
    return result;
  }
}
