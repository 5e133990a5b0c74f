/** Stopping and going on. None of this reaches into a printer: a label that is there ends by its own evidence. */
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { flag } from '../../actions/fields';
import { invalidInput } from '../../errors';
import { MAX_AHEAD } from '../limits';
import type { PrintQueue } from '../queue';
import type { QueueStatus } from '../status';
import type { Job } from '../store/jobs';
import type { Sheet } from '../store/sheet';
import { type JobView, jobView } from '../views';
import { findJob, optionalName, reasonField, whichJob } from './fields';

export const JOB_RESULT = '{id, key, state, labels: {waiting, printed, failed, unknown, cancelled}, …}';
export const STATUS_RESULT = '{waiting, attention, paused, reason, printers: [{name, state, reason}]}';

const CANCELLED_AT_ONCE = 200;

/** Changes a job, and resolves to it as it was stored. */
export async function changeJob(
  queue: PrintQueue,
  change: (sheet: Sheet) => Promise<Job>,
  signal?: AbortSignal,
): Promise<JobView> {
  return jobView(await queue.desk.run(() => queue.store.write(change), signal));
}

async function changeQueue(
  queue: PrintQueue,
  change: (sheet: Sheet) => void,
  signal?: AbortSignal,
): Promise<QueueStatus> {
  await queue.desk.run(() => queue.store.write(change), signal);
  return queue.status;
}

/** The labels that a cancelled reprint no longer replaces need a decision again. Their codes stay void. */
async function reopenOriginals(sheet: Sheet, { id, terms, waiting }: Job): Promise<void> {
  const [original] = terms.reprintOf && waiting > 0 ? await sheet.load([terms.reprintOf.job]) : [];
  if (!original) return;
  const which = 'job = ? AND reprint = ? ORDER BY n DESC LIMIT ?';
  for (const label of await sheet.labelsWhere(undefined, which, original.id, id, waiting)) {
    const resolution = label.resolution ?? {
      was: label.state,
      time: sheet.time,
      reason: terms.reprintOf?.reason,
    };
    const isVoid = label.code !== null && label.state !== 'cancelled';
    sheet.change(label, { reprint: null, ...(isVoid && { state: 'failed', resolution, isUntold: true }) });
  }
}

/** Resolves to how many labels that were. */
async function cancelWaiting(sheet: Sheet, job: Job): Promise<number> {
  const { waiting, begun, terms } = job;
  await reopenOriginals(sheet, job);
  const returned = begun > 0 && waiting > 0 ? await sheet.unprinted(job.id, 'waiting', 1000 * MAX_AHEAD) : [];
  for (const label of returned) sheet.change(label, { state: 'cancelled', ended: sheet.time });
  [job.cancelled, job.waiting] = [job.cancelled + job.waiting, 0];
  // A label that comes back unsent must not be printed after all.
  job.isCancelled ||= waiting + job.sending > 0;
  return waiting * terms.size;
}

async function cancelMany(
  queue: PrintQueue,
  batch: string | undefined,
): Promise<{ jobs: number; labels: number }> {
  const total = { jobs: 0, labels: 0 };
  // Those that have begun go first, and then those that the printers would take next.
  for (const state of ['printing', 'waiting', 'printing']) {
    for (let after: number | undefined = 0; after !== undefined;) {
      const from: number = after;
      const { cancelled, last } = await queue.store.write(async (sheet) => {
        const jobs = await sheet.jobsWhere(
          'markline_jobs_by_state',
          `state = ? AND id > ? ${batch === undefined ? '' : 'AND batch = ?'} ORDER BY id LIMIT ${CANCELLED_AT_ONCE}`,
          ...[state, from, ...(batch === undefined ? [] : [batch])],
        );
        const each = [];
        for (const job of jobs) each.push(await cancelWaiting(sheet, job));
        return { cancelled: each.filter((labels) => labels > 0), last: jobs[CANCELLED_AT_ONCE - 1]?.id };
      });
      after = last;
      total.jobs += cancelled.length;
      total.labels += cancelled.reduce((sum, labels) => sum + labels, 0);
    }
  }
  return total;
}

export const controlActions = {
  pause: defineAction(
    {
      summary: 'Send no more labels of a job, or without id and key of the whole queue',
      fields: { ...whichJob, reason: v.optional(reasonField) },
      textField: 'id',
      example: {},
      returns: `the job, or the queue's status`,
    },
    (
      queue: PrintQueue,
      { reason = 'it was paused', ...choice },
      { signal },
    ): Promise<JobView | QueueStatus> =>
      (choice.id ?? choice.key) === undefined
        ? changeQueue(
            queue,
            ({ standing }) => void (standing.pause = standing.pause?.isHold ? standing.pause : { reason }),
            signal,
          )
        : changeJob(
            queue,
            async (sheet) => Object.assign(await findJob(sheet, choice), { isPaused: true }),
            signal,
          ),
  ),

  resume: defineAction(
    {
      summary: 'Go on with a job, or without id and key with the whole queue',
      fields: { ...whichJob, force: v.optional(flag, false) },
      textField: 'id',
      example: {},
      returns: `the job, or the queue's status`,
    },
    (queue: PrintQueue, { force, ...choice }, { signal }): Promise<JobView | QueueStatus> => {
      const resumeQueue = ({ standing }: Sheet): void => {
        if (standing.pause?.isHold && !force && standing.waiting > 0)
          throw invalidInput(
            `${standing.pause.reason}. Cancel the jobs that are, and then resume with force.`,
          );
        standing.pause = null;
      };
      const resumeJob = async (sheet: Sheet): Promise<Job> => {
        const job = await findJob(sheet, choice);
        if (sheet.standing.pause?.job === job.id) sheet.standing.pause = null;
        return Object.assign(job, { isPaused: false });
      };
      return (choice.id ?? choice.key) === undefined
        ? changeQueue(queue, resumeQueue, signal)
        : changeJob(queue, resumeJob, signal);
    },
  ),

  cancel: defineAction(
    {
      summary: 'Cancel the labels that have not been sent: of a job, of a batch, or with all of every job',
      fields: { ...whichJob, batch: optionalName, all: v.optional(flag, false) },
      textField: 'id',
      example: { key: 'order-4711' },
      returns: 'the job, or for several {jobs, labels}',
    },
    (
      queue: PrintQueue,
      { batch, all, ...choice },
      { signal },
    ): Promise<JobView | { jobs: number; labels: number }> => {
      if ((choice.id ?? choice.key) === undefined && (all || batch !== undefined))
        return queue.desk.run(() => cancelMany(queue, batch), signal);
      const cancel = async (sheet: Sheet): Promise<Job> => {
        const job = await findJob(sheet, choice);
        await cancelWaiting(sheet, job);
        return job;
      };
      return changeJob(queue, cancel, signal);
    },
  ),
};
