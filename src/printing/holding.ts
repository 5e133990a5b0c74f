/** A job is held back while the printer cannot print, so that it can still fail as `NOT_SENT`. */
import { MarklineError, notSent } from '../errors';
import { type Lane, OutWaited } from '../link/lane';
import { pause } from './data-port';

export interface Patience {
  readonly whenBlocked: 'wait' | 'fail';
  readonly timeout: number;
  readonly queuedAt: number;
  readonly progress?: (text: string) => void;
  /** Present for a print queue's labels, which wait out a fault in the printer, whatever `timeout` says. */
  readonly onObstacle?: (obstacle: string) => void;
}

/** The lane's name for the jobs that do not wait for a blocked printer. */
export const IMPATIENT = 'print at once';

const RECHECK_MS = 250;

export class Blocked {
  constructor(
    readonly obstacle: string,
    /** By `performance.now()`. */
    readonly since = performance.now(),
  ) {}
}

export class CannotPrint extends MarklineError {
  constructor(readonly obstacle: string) {
    super('NOT_SENT', notSent(`the printer cannot print (${obstacle})`).message);
  }
}

export function refuseImpatient(lane: Lane, obstacle: string): void {
  lane.refuseWaiting(IMPATIENT, new CannotPrint(obstacle));
}

/** Asks until the printer has just said that it can print. */
export async function holdWhileBlocked<Ready>(
  job: Patience,
  signal: AbortSignal,
  ask: () => Promise<Ready | Blocked>,
): Promise<Ready> {
  let heldSince: number | undefined;
  for (;;) {
    const answer = await ask();
    if (!(answer instanceof Blocked)) return answer;
    const { obstacle, since } = answer;
    if (job.whenBlocked === 'fail') throw new CannotPrint(obstacle);
    // The time in the queue counts, as far as the printer was blocked during it.
    heldSince ??= Math.max(job.queuedAt, since);
    const left = heldSince + job.timeout - performance.now();
    if (left <= 0)
      throw new OutWaited(`the printer could not print for ${job.timeout} ms (${obstacle})`, job.timeout);
    job.progress?.(`waiting: ${obstacle}`);
    await pause(Math.min(RECHECK_MS, left), signal);
  }
}
