/** Starting, stopping and changing a job. Each ends at the device's word on it, not at its reply. */
import { hasCode, outcomeUnknown, quote } from '../../errors';
import { leaf } from '../../xml';
import { unlessDeclined } from './commander';
import type { Wish } from './content-input';
import { decodeDeviceInfo } from './device-info';
import type { Assignment } from './entries';
import { afterStep, ASK_EVERY_MS, awaitReport, JOB } from './job-events';
import { checkWishes, load, type Loading, requireShown, takeLeave } from './job-loading';
import type { ReapiSession } from './session';
import { contentsInDoubt, notStarted, openContents, requireNoOpenLoad } from './start-check';
import { describeStatus, refusal, refusedWith } from './status';

/** The SC 2.0 needs more than two seconds between a stop and a start. */
const RESTART_PAUSE_MS = 2100;

async function keepRestartPause({ job, commander }: ReapiSession): Promise<void> {
  const remaining = (): number => job.lastStop.at + RESTART_PAUSE_MS - performance.now();
  if (job.running === true || remaining() <= 0) return;
  const data = await unlessDeclined(commander.prepare('GETDEVICEINFO'));
  const kind = data && decodeDeviceInfo(data, commander.version).kind;
  // Before REA-PI 3.8 an SC 2.0 does not name its kind, so only a device that names another is spared.
  if (kind && kind !== 'CIJ') return;
  while (remaining() > 0) await commander.channel.until(() => false, remaining());
}

/** What has become of the job, if it is no longer the one that was meant. */
function whatChanged(
  { job }: ReapiSession,
  filename: string | null | undefined,
  jobSets: number,
): string | undefined {
  if (filename === undefined || job.seen.JOBSET === jobSets) return undefined;
  return job.filename === filename
    ? 'another client has loaded the job again'
    : `another client has changed the job to ${quote(job.filename ?? '')}`;
}

/** Throws if the device has replaced the job, or its contents, since `loading`. */
export function requireLoading(session: ReapiSession, { filename, jobSets }: Loading): void {
  const change = whatChanged(session, filename, jobSets);
  if (change) throw outcomeUnknown(`${change} meanwhile`);
}

async function sendStart(session: ReapiSession, reloadJob: boolean): Promise<void> {
  const { job, commander, watch } = session;
  const before = { starts: job.seen.JOBSTARTED, failure: job.failure };
  const hasFailed = (): boolean => job.failure !== before.failure;
  await commander.send('STARTJOB', [JOB, reloadJob ? leaf('ReloadJob', 'True') : undefined]);
  // A reload ends the subscription that would bring the event.
  const askEvery = reloadJob ? ASK_EVERY_MS : undefined;
  await awaitReport(
    session,
    () => job.seen.JOBSTARTED > before.starts || hasFailed(),
    'JOBSTARTED',
    askEvery,
  );
  if (!hasFailed()) return;
  // An error need not keep a job from running.
  const isTold = await watch.ask();
  if (!job.failure) return;
  if (job.running !== true) throw refusal('Starting the job', job.failure);
  if (!isTold)
    throw outcomeUnknown(
      `the device reported an error at the start (${describeStatus(job.failure)})`,
      job.failure,
    );
}

/** With `loading` it starts only that, and only on contents that the device shows at this moment. */
export async function start(session: ReapiSession, loading?: Loading): Promise<void> {
  const { job, watch } = session;
  const { filename, jobSets } = loading ?? { filename: job.filename, jobSets: job.seen.JOBSET };
  const requireSameJob = (): void => {
    const change = whatChanged(session, filename, jobSets);
    if (change) throw notStarted(`${change}. Load the right job again.`);
  };
  await keepRestartPause(session);
  await watch.ask();
  requireSameJob();
  if (!loading) requireNoOpenLoad(session);
  const confirm = (contents: readonly Assignment[], doubt: string): Promise<void> =>
    requireShown(session, contents).catch((error: unknown) => {
      throw afterStep(error, `not started, because ${doubt}`);
    });
  const open = await openContents(session);
  await confirm(open, 'the job was loaded without its contents');
  session.contents.note(open);
  const inDoubt = await contentsInDoubt(session);
  await confirm(loading?.contents ?? inDoubt, 'the job may have been loaded again');
  requireSameJob();
  await sendStart(session, false);
  if (loading) requireLoading(session, loading);
}

/** The device reads the job from its file again, so it prints the file's own contents. */
export async function reloadAndStart(session: ReapiSession): Promise<void> {
  session.commander.require('reloadJob', '2.0');
  await keepRestartPause(session);
  await takeLeave(session);
  requireNoOpenLoad(session);
  await sendStart(session, true);
  session.contents.forget();
  await session.watch.ask();
}

export async function stop(session: ReapiSession): Promise<void> {
  const { job, commander, watch } = session;
  const before = job.seen.JOBSTOPPED;
  const wasHeardRunning = job.running === true;
  await commander.send('STOPJOB', [JOB]);
  // It was started unheard, so its stop would go unheard as well.
  if (!wasHeardRunning) await watch.ask();
  const came = (): boolean => job.running === false && job.seen.JOBSTOPPED > before;
  await awaitReport(session, came, 'JOBSTOPPED', ASK_EVERY_MS);
  job.lastStop.at = performance.now();
}

/** Resolves to whether it had to stop the job. Only the device's present word spares the command. */
export async function ensureStopped(session: ReapiSession): Promise<boolean> {
  if (await isStopped(session)) return false;
  try {
    await stop(session);
    return true;
  } catch (error) {
    if (refusedWith(error, 'CODE_JOB_NOT_RUNNING', 'CODE_NO_JOB_ASSIGNED')) return false;
    throw error;
  }
}

async function isStopped({ job, watch }: ReapiSession): Promise<boolean> {
  const isTold = job.running === false ? await watch.ask() : false;
  return isTold && job.running === false;
}

export async function change(
  session: ReapiSession,
  filename: string,
  wishes: readonly Wish[],
): Promise<void> {
  checkWishes(session, wishes);
  await ensureStopped(session);
  try {
    await start(session, await load(session, filename, wishes));
  } catch (error) {
    // The refusal is certain, whatever becomes of the question.
    const isCertain = hasCode(error, 'DEVICE_REFUSED') && (await isStopped(session).catch(() => false));
    throw isCertain ? afterStep(error, 'printing is stopped') : error;
  }
}
