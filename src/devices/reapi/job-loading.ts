/** Loading and clearing a job. A load ends when the device shows the job and, read back, its contents. */
import { hasCode, invalidInput, MarklineError, outcomeUnknown, quote, unlessRefused } from '../../errors';
import { element, leaf, type XmlChildren } from '../../xml';
import type { Wish } from './content-input';
import { type Assignment, encodeEntry } from './entries';
import { afterStep, ASK_EVERY_MS, awaitReport, JOB } from './job-events';
import { sendEntries, setContents, UNKNOWN_NAME_CODES } from './label-content';
import { canReadBack, describeDifference, differences, isData } from './read-back';
import { asComplete, explainRefusal } from './resolve';
import type { ReapiSession } from './session';
import { refusal, refusedWith } from './status';

/** One loading of a job, with what was written to it. */
export interface Loading {
  readonly filename: string;
  /** `seen.JOBSET` when it was reported. */
  readonly jobSets: number;
  readonly contents: readonly Assignment[];
}

interface Order {
  readonly filename: string;
  readonly wishes: readonly Wish[];
}

/** Lets the feeders read the job that is about to go. They must know whether it is really stopped. */
export async function takeLeave(session: ReapiSession): Promise<void> {
  await session.watch.ask();
  for (const hook of session.beforeJobChange) await unlessRefused(hook(session));
}

async function unload(session: ReapiSession): Promise<void> {
  const { job, commander } = session;
  const hadJob = job.filename !== null;
  await commander.send('CLEARJOB', [JOB]);
  await awaitReport(session, () => job.filename === null, 'that the job is cleared');
  if (hadJob) job.openLoads = 0;
  session.contents.forget();
}

export async function clear(session: ReapiSession): Promise<void> {
  await takeLeave(session);
  await unload(session);
  await session.subscriptions.renew();
}

/** Resolves to the count of the `JOBSET` that reported it. */
async function assign(
  session: ReapiSession,
  { filename, wishes }: Order,
  entries?: XmlChildren,
): Promise<number> {
  const { job, commander, contents, subscriptions } = session;
  const before = job.seen.JOBSET;
  const data = [JOB, leaf('Filename', filename), entries && element('Entries', {}, entries)];
  job.openLoads++;
  const expect = (): void => contents.expect(filename, wishes);
  await commander.send(entries ? 'SETJOBANDDATA' : 'SETJOB', data, expect).catch((error: unknown) => {
    if (hasCode(error, 'DEVICE_REFUSED') || hasCode(error, 'INVALID_INPUT')) job.closeLoad();
    else expect();
    throw error;
  });
  // An empty name on the way is the old job being removed.
  const came = (): boolean =>
    job.seen.JOBSET > before && (job.filename === filename || job.loadFailure !== undefined);
  await awaitReport(session, came, `the job ${quote(filename)}`);
  if (job.loadFailure) throw refusal('Loading the job', job.loadFailure);
  const jobSets = job.seen.JOBSET;
  await subscriptions.renew();
  if (job.filename !== filename) {
    throw outcomeUnknown(`another client has changed the job to ${quote(job.filename ?? '')} meanwhile`);
  }
  return jobSets;
}

/**
 * Clears the job if the coming `JOBSET` would otherwise prove nothing: for the same name there may be none, and
 * an earlier load that timed out may still raise its own. Resolves to whether it did.
 */
async function makeWay(session: ReapiSession, order: Order): Promise<boolean> {
  const { job } = session;
  const isOverdue = job.openLoads > 0;
  // Only with a job to clear does the device report that it has worked through what came before.
  if (isOverdue && job.filename === null) await assign(session, order);
  const mayBeLoaded = job.filename === order.filename || job.filename === undefined;
  if (!mayBeLoaded && !isOverdue) return false;
  try {
    await unload(session);
    return true;
  } catch (error) {
    if (refusedWith(error, 'CODE_NO_JOB_ASSIGNED')) return false;
    throw error;
  }
}

async function replace(session: ReapiSession, order: Order, entries?: XmlChildren): Promise<number> {
  await takeLeave(session);
  const wasCleared = await makeWay(session, order);
  return assign(session, order, entries).catch((error: unknown) => {
    // A wrong name is followed up by a load without contents.
    const staysCleared = wasCleared && !refusedWith(error, ...UNKNOWN_NAME_CODES);
    throw staysCleared ? afterStep(error, 'the job was cleared to load it afresh') : error;
  });
}

/** Refuses, before anything is stopped, names that this firmware cannot look up. */
export function checkWishes({ commander }: ReapiSession, wishes: readonly Wish[]): void {
  if (canReadBack(commander) || wishes.every((wish) => asComplete(wish))) return;
  throw invalidInput(
    `the device speaks REA-PI ${commander.version}, which cannot list a label's names. ` +
      'Give each content as {group, object, content, value}.',
  );
}

/** Throws unless the device shows these values, as far as its version can show any. */
export async function requireShown(
  { commander }: ReapiSession,
  contents: readonly Assignment[],
): Promise<void> {
  if (!canReadBack(commander)) return;
  const [first] = await differences(commander, contents.filter(isData));
  if (first) throw new MarklineError('DEVICE_REFUSED', `${describeDifference(first)}. Set it again.`);
}

export async function load(
  session: ReapiSession,
  filename: string,
  wishes: readonly Wish[],
): Promise<Loading> {
  const { commander, labels, job } = session;
  checkWishes(session, wishes);
  const withoutContents = `${quote(filename)} is loaded, but without its contents`;
  let contents = wishes.flatMap((wish) => asComplete(wish) ?? []);
  const isOneStep =
    contents.length > 0 && contents.length === wishes.length && commander.has('SETJOBANDDATA');
  let jobSets: number;
  try {
    jobSets = await replace(session, { filename, wishes }, isOneStep ? contents.map(encodeEntry) : undefined);
  } catch (error) {
    if (!isOneStep || !refusedWith(error, ...UNKNOWN_NAME_CODES)) throw error;
    // Only a loaded job tells its names.
    await replace(session, { filename, wishes });
    throw afterStep(
      error.reworded(error.message + (await explainRefusal(labels, contents))),
      withoutContents,
    );
  }
  try {
    // The job is stopped between these steps, so nothing prints with the old values.
    if (!isOneStep && wishes.length > 0) contents = await setContents(session, wishes);
    const missing = isOneStep ? await differences(commander, contents.filter(isData)) : [];
    if (missing.length > 0)
      await sendEntries(
        session,
        missing.map(({ assignment }) => assignment),
      );
    if (!isOneStep || missing.length > 0) await requireShown(session, contents);
  } catch (error) {
    session.contents.doubt();
    throw afterStep(error, withoutContents);
  }
  if (contents.length > 0 && !canReadBack(commander)) {
    session.warn(
      `REA-PI ${commander.version} cannot read contents back, so a load rests on the device's reply to setting them.`,
    );
  }
  if (isOneStep && job.seen.JOBSET === jobSets) session.contents.note(contents);
  return { filename, jobSets, contents };
}

/** Follows up a command that makes the device load its job again, until the device shows that it has. */
export async function awaitReload(session: ReapiSession, send: () => Promise<unknown>): Promise<void> {
  const { job, subscriptions } = session;
  await takeLeave(session);
  const { filename, gaps } = job;
  const before = job.seen.JOBSET;
  await send();
  session.contents.forget();
  if (filename === null) return;
  const came = (): boolean =>
    job.seen.JOBSET > before
      ? job.filename !== null || job.loadFailure !== undefined
      : job.gaps > gaps && job.state !== undefined;
  await awaitReport(session, came, 'that it has loaded the job again', ASK_EVERY_MS);
  if (job.loadFailure) throw refusal('Loading the job', job.loadFailure);
  await subscriptions.renew();
}
