/** Which labels a printer should get next. Nothing is changed yet. */
import type { Job } from '../store/jobs';
import { type Hold, type SeenSession, sendingOf } from '../store/sessions';
import type { Sheet } from '../store/sheet';
import { MAX_AHEAD } from '../limits';
import type { Station } from './station';

export interface Wish {
  readonly station: Station;
  /** In labels. An empty printer gets one copy, however many labels that has. */
  readonly room: number;
  /** In copies. */
  readonly most: number;
  /** The jobs that this gateway's other printers are at. */
  readonly held: readonly Hold[];
  /** How many printers share the jobs that nobody is at. 0: another printer's turn comes first. */
  readonly sharers: number;
}

export interface Plan {
  /** A job for each copy, in order. */
  readonly jobs: Job[];
  /** Why the next job cannot go to this printer. */
  readonly hindrance?: string;
  /** Another gateway has labels in it. */
  readonly isInUse?: boolean;
}

function whyNot({ id, terms }: Job, { printer, spooling }: Station): string | undefined {
  if (!spooling.languages.includes(terms.language))
    return `job ${id} is in ${terms.language}, which ${printer.client.name} does not read`;
  if (terms.isForReal && printer.simulated)
    return `job ${id} was added for real printers, and ${printer.client.name} is simulated`;
  return undefined;
}

/** Its labels would mix with ours in the printer, and blur the evidence of both. */
export async function isUsedByOthers(sheet: Sheet, { printer }: Station, token: string): Promise<boolean> {
  if (printer.address === undefined) return false;
  return (await sendingOf(sheet, 'session <> ? AND address = ? LIMIT 1', token, printer.address)).length > 0;
}

/** The oldest jobs, up to the first that does not fit: none overtakes another on its way to one printer. */
export async function plan(
  sheet: Sheet,
  wish: Wish,
  token: string,
  others: readonly SeenSession[],
): Promise<Plan> {
  const { station, room, most, sharers } = wish;
  if (sheet.standing.pause || sheet.standing.waiting === 0) return { jobs: [] };
  if (others.length > 0 && (await isUsedByOthers(sheet, station, token))) return { jobs: [], isInUse: true };
  const { address } = station.printer;
  // A job that was begun on this very printer goes on first, whoever has begun it.
  const held = [...wish.held, ...others.flatMap(({ holds }) => holds)]
    .filter((hold) => address === undefined || hold.address !== address)
    .map(({ job }) => job);
  const due = await sheet.dueJobs(held.length + MAX_AHEAD * Math.max(1, sharers));
  const free = due.filter(({ id }) => id === station.heldJob || !held.includes(id));
  const share =
    sharers > 0
      ? free.slice(0, Math.ceil(free.length / sharers))
      : free.filter(({ id }) => id === station.heldJob);
  const jobs: Job[] = [];
  let labels = 0;
  for (const job of share) {
    const hindrance = whyNot(job, station);
    if (hindrance !== undefined) return jobs.length > 0 ? { jobs } : { jobs, hindrance };
    const { size, goesAlone, pool } = job.terms;
    for (let copy = 0; copy < job.waiting; copy++) {
      const [first] = jobs;
      const isFirst = !first && station.inPrinter === 0;
      const mixes = first && (first.terms.goesAlone || first.terms.pool !== pool);
      if (!isFirst && (goesAlone || mixes || labels + size > room || jobs.length >= most)) return { jobs };
      jobs.push(job);
      labels += size;
    }
  }
  return { jobs };
}
