/** Waiting for what a job command brings about. Its reply only says that it was accepted. */
import { MarklineError, outcomeUnknown } from '../../errors';
import { element } from '../../xml';
import type { JobState } from './job-tracker';
import type { ReapiSession } from './session';

export const JOB = element('Job', { id: 0 });

/** How often the device is asked while its events may be cut off. */
export const ASK_EVERY_MS = 100;

/** Waits for the device's word. Where no event brings it, it asks: at the timeout, or every `askEvery` ms. */
export async function awaitReport(
  { commander: { channel }, watch }: ReapiSession,
  came: () => boolean,
  what: string,
  askEvery = Infinity,
): Promise<void> {
  const deadline = performance.now() + channel.timeout;
  for (let isLast = false; !isLast;) {
    const left = Math.max(0, deadline - performance.now());
    isLast = left <= askEvery;
    if (await channel.until(came, Math.min(left, askEvery))) return;
    await watch.ask();
    if (came()) return;
  }
  throw outcomeUnknown(
    `the device accepted the command, but did not report ${what} within ${channel.timeout} ms`,
  );
}

export async function currentState({ job, commander: { channel } }: ReapiSession): Promise<JobState> {
  await channel.until(() => job.state !== undefined, channel.timeout);
  if (job.state) return job.state;
  throw new MarklineError(
    'OUTCOME_UNKNOWN',
    'the device has not reported the state of its job. Check its panel.',
  );
}

/** Says how far a request of several steps got. */
export function afterStep(error: unknown, reached: string): unknown {
  if (!(error instanceof MarklineError)) return error;
  // INVALID_INPUT promises that nothing was written.
  const code = error.code === 'INVALID_INPUT' ? 'DEVICE_REFUSED' : error.code;
  return new MarklineError(code, `${reached}: ${error.message}`, error.cause);
}
