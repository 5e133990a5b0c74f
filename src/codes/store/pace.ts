import type { Books, Transact } from './books';

const MIN_CODES = 100;
const MAX_CODES = 20_000;
/** While others claim, a step is short enough that they do not wait long. */
const DISTURBING_MS = 40;
/** Otherwise. Each transaction rewrites much of the index, so fewer are far quicker. */
const UNDISTURBED_MS = 700;
const IN_USE_MS = 10_000;

async function isInUse({ query, dialect }: Books): Promise<boolean> {
  const [row] = await query(
    `SELECT (SELECT min(abs(time - ${dialect.now})) FROM markline_feeders WHERE token <> '') AS fed,
      (SELECT time FROM markline_history ORDER BY id DESC LIMIT 1) AS changed`,
  );
  return Math.min(Number(row?.fed ?? Infinity), Math.abs(Number(row?.changed) - Date.now())) < IN_USE_MS;
}

/** Sizes the transactions of bulk work by the time that they take, which depends on the disk and the ledger's age. */
export class Pace {
  /** How many codes the next step should take on. */
  size = 5 * MIN_CODES;

  constructor(private readonly transact: Transact) {}

  readonly step: Transact = async (work) => {
    let [start, target] = [0, DISTURBING_MS];
    const result = await this.transact(async (books) => {
      if (!(await isInUse(books))) target = UNDISTURBED_MS;
      start = performance.now();
      return work(books);
    });
    const fitting = this.size * Math.min(2, target / (performance.now() - start));
    this.size = Math.round(Math.min(MAX_CODES, Math.max(MIN_CODES, fitting)));
    return result;
  };
}
