/** The steps of loading, starting and stopping a job. Each ends at the device's event, not at its reply. */
import { hasCode, MarklineError, outcomeUnknown, quote, unlessRefused } from '../../errors';
import { element, leaf } from '../../xml';
import type { Wish } from './content-input';
import { decodeDeviceInfo } from './device-info';
import { encodeEntry } from './entries';
import type { JobState } from './job-tracker';
import { setContents, UNKNOWN_NAME_CODES } from './label-content';
import { asComplete, explainRefusal } from './resolve';
import type { ReapiSession } from './session';
import { refusal, refusedWith } from './status';

export const JOB = element('Job', { id: 0 });

/** The SC 2.0 needs more than two seconds between a stop and a start. */
const RESTART_PAUSE_MS = 2100;

async function awaitEvent(
  { commander: { channel } }: ReapiSession,
  came: () => boolean,
  event: string,
): Promise<void> {
  if (await channel.until(came, channel.timeout)) return;
  throw outcomeUnknown(
    `the device accepted the command, but did not report ${event} within ${channel.timeout} ms`,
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

/** Follows up an accepted job change until its event has come and the subscriptions stand again. */
export async function awaitJob(
  session: ReapiSession,
  filename: string | null,
  send: () => Promise<unknown>,
): Promise<void> {
  const { job, subscriptions, commander } = session;
  for (const hook of session.beforeJobChange) await unlessRefused(hook(session));
  const before = { count: job.seen.JOBSET, filename: job.filename };
  await send();
  const reported = (): boolean => job.seen.JOBSET > before.count;
  if (before.filename !== filename) {
    const came = (): boolean => reported() && (job.filename === filename || job.loadFailure !== undefined);
    await awaitEvent(
      session,
      came,
      filename === null ? 'that the job is cleared' : `the job ${quote(filename)}`,
    );
  } else if (!(await commander.channel.until(reported, subscriptions.reportWait))) {
    // A device sends no JOBSET while the job stays the same, but it cancels the subscriptions all the same.
    subscriptions.jobChanged();
  }
  if (reported() && job.loadFailure) throw refusal('Loading the job', job.loadFailure);
  await subscriptions.renew();
  if (job.filename !== filename) {
    throw outcomeUnknown(`another client has changed the job to ${quote(job.filename ?? '')} meanwhile`);
  }
}

export async function load(session: ReapiSession, filename: string, wishes: readonly Wish[]): Promise<void> {
  const { commander, labels } = session;
  const data = [JOB, leaf('Filename', filename)];
  const loadBare = (): Promise<void> => awaitJob(session, filename, () => commander.send('SETJOB', data));
  const withoutContents = `${quote(filename)} is loaded, but without its contents`;
  const complete = wishes.flatMap((wish) => asComplete(wish) ?? []);

  if (wishes.length === 0) {
    await loadBare();
  } else if (complete.length === wishes.length && commander.speaks('3.9')) {
    const entries = element('Entries', {}, complete.map(encodeEntry));
    try {
      await awaitJob(session, filename, () => commander.send('SETJOBANDDATA', [...data, entries]));
    } catch (error) {
      if (!refusedWith(error, ...UNKNOWN_NAME_CODES)) throw error;
      // Only a loaded job tells its names.
      await loadBare();
      throw afterStep(
        error.reworded(error.message + (await explainRefusal(labels, complete))),
        withoutContents,
      );
    }
  } else {
    // The job is stopped between these steps, so nothing prints with the old values.
    await loadBare();
    await setContents(session, wishes).catch((error: unknown) => {
      throw afterStep(error, withoutContents);
    });
  }
}

/** Says how far a request of several steps got. */
function afterStep(error: unknown, reached: string): unknown {
  if (!(error instanceof MarklineError)) return error;
  // INVALID_INPUT promises that nothing was written.
  const code = error.code === 'INVALID_INPUT' ? 'DEVICE_REFUSED' : error.code;
  return new MarklineError(code, `${reached}: ${error.message}`, error.cause);
}

async function keepRestartPause({ job, commander }: ReapiSession): Promise<void> {
  const remaining = (): number => job.lastStop.at + RESTART_PAUSE_MS - performance.now();
  if (remaining() <= 0) return;
  const data = await unlessRefused(commander.prepare('GETDEVICEINFO'));
  const kind = data && decodeDeviceInfo(data, commander.version).kind;
  // Before REA-PI 3.8 an SC 2.0 does not name its kind, so only a device that names another is spared.
  if (kind && kind !== 'CIJ') return;
  while (remaining() > 0) await commander.channel.until(() => false, remaining());
}

export async function start(session: ReapiSession, filename = session.job.filename): Promise<void> {
  const { job, commander, subscriptions } = session;
  if (job.running !== true) await keepRestartPause(session);
  await subscriptions.renew();
  if (job.filename !== filename) {
    const text = `not started, because another client has changed the job to ${quote(job.filename ?? '')}.`;
    throw new MarklineError('DEVICE_REFUSED', `${text} Load the right job again.`);
  }
  const before = job.seen.JOBSTARTED;
  await commander.send('STARTJOB', [JOB]);
  await awaitEvent(session, () => job.seen.JOBSTARTED > before, 'JOBSTARTED');
}

export async function stop(session: ReapiSession): Promise<void> {
  const { job, commander } = session;
  await commander.send('STOPJOB', [JOB]);
  await awaitEvent(session, () => job.running === false, 'JOBSTOPPED');
  job.lastStop.at = performance.now();
}

export async function change(
  session: ReapiSession,
  filename: string,
  wishes: readonly Wish[],
): Promise<void> {
  if (session.job.running !== false) {
    await stop(session).catch((error: unknown) => {
      if (!refusedWith(error, 'CODE_JOB_NOT_RUNNING', 'CODE_NO_JOB_ASSIGNED')) throw error;
    });
  }
  try {
    await load(session, filename, wishes);
    await start(session, filename);
  } catch (error) {
    const isCertain = hasCode(error, 'DEVICE_REFUSED') && session.job.running === false;
    throw isCertain ? afterStep(error, 'printing is stopped') : error;
  }
}

export function clear(session: ReapiSession): Promise<void> {
  return awaitJob(session, null, () => session.commander.send('CLEARJOB', [JOB]));
}
