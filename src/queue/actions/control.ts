/** Stopping and going on. None of this reaches into a printer: a label that is there ends by its own evidence. */
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { flag } from '../../actions/fields';
import { invalidInput } from '../../errors';
import { MAX_AHEAD } from '../limits';
import type { PrintQueue } from '../queue';
import type { QueueStatus } from '../status';
import type { Job } from '../store/jobs';
import type { Sheet, Standing } from '../store/sheet';
import { type JobView, jobView } from '../views';
import { findJob, reasonField, scopeFields } from './fields';

export const JOB_RESULT = '{id, key, state, labels: {waiting, printed, failed, unknown, cancelled}, …}';

const JOBS_AT_ONCE = 200;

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

type Changed = JobView | QueueStatus | { jobs: number; labels: number };

interface Scope {
  readonly id?: number | null;
  readonly key?: string | null;
  readonly code?: string | null;
  readonly batch?: string | null;
}

/** Resolves to how many waiting labels it has acted on. */
type JobChange = (sheet: Sheet, job: Job) => number | Promise<number>;

async function changeMany(queue: PrintQueue, batch: string | undefined, change: JobChange): Promise<Changed> {
  const total = { jobs: 0, labels: 0 };
  // Those that have begun go first, and again at the end: a waiting one may have begun meanwhile.
  for (const state of ['printing', 'waiting', 'printing']) {
    for (let after: number | undefined = 0; after !== undefined;) {
      const from: number = after;
      const { changed, last } = await queue.store.write(async (sheet) => {
        const jobs = await sheet.jobsWhere(
          'markline_jobs_by_state',
          `state = ? AND id > ? ${batch === undefined ? '' : 'AND batch = ?'} ORDER BY id LIMIT ${JOBS_AT_ONCE}`,
          ...[state, from, ...(batch === undefined ? [] : [batch])],
        );
        const each = [];
        for (const job of jobs) each.push(await change(sheet, job));
        return { changed: each.filter((labels) => labels > 0), last: jobs[JOBS_AT_ONCE - 1]?.id };
      });
      after = last;
      total.jobs += changed.length;
      total.labels += changed.reduce((sum, labels) => sum + labels, 0);
    }
  }
  return total;
}

/** Acts on the job or the batch that is named. Only where nothing is, not even as null, `onAll` does. */
function act(
  queue: PrintQueue,
  scope: Scope,
  { onJob, onAll }: { onJob: JobChange; onAll: () => Promise<Changed> },
  signal?: AbortSignal,
): Promise<Changed> {
  const { id, key, code, batch } = scope;
  const choice = { id: id ?? undefined, key: key ?? undefined, code: code ?? undefined };
  const onOne = async (sheet: Sheet): Promise<Job> => {
    const job = await findJob(sheet, choice);
    await onJob(sheet, job);
    return job;
  };
  const carryOut = async (): Promise<Changed> => {
    if ([id, key, code, batch].every((given) => given === undefined)) return onAll();
    const isBatch = batch && (choice.id ?? choice.key ?? choice.code) === undefined;
    return isBatch ? changeMany(queue, batch, onJob) : jobView(await queue.store.write(onOne));
  };
  return queue.desk.run(carryOut, signal);
}

function setPaused(job: Job, isPaused: boolean): number {
  const labels = job.isPaused === isPaused ? 0 : job.waiting * job.terms.size;
  job.isPaused = isPaused;
  return labels;
}

async function changeQueue(queue: PrintQueue, change: (standing: Standing) => void): Promise<Changed> {
  await queue.store.write(({ standing }) => change(standing));
  return queue.status;
}

const RESULT = "the job, for a batch {jobs, labels}, or the queue's status";

export const controlActions = {
  pause: defineAction(
    {
      summary: 'Send no more labels of a job or a batch, or if none is named of the whole queue',
      fields: { ...scopeFields, reason: v.optional(reasonField) },
      textField: 'id',
      example: {},
      returns: RESULT,
    },
    (queue: PrintQueue, { reason = 'it was paused', ...scope }, { signal }) => {
      const pause = (standing: Standing): void => {
        if (!standing.pause?.isHold) standing.pause = { reason };
      };
      const onAll = (): Promise<Changed> => changeQueue(queue, pause);
      return act(queue, scope, { onJob: (_sheet, job) => setPaused(job, true), onAll }, signal);
    },
  ),

  resume: defineAction(
    {
      summary: 'Go on with a job or a batch, or if none is named with the whole queue',
      fields: { ...scopeFields, force: v.optional(flag, false) },
      textField: 'id',
      example: {},
      returns: RESULT,
    },
    (queue: PrintQueue, { force, ...scope }, { signal }) => {
      const resume = (standing: Standing): void => {
        if (standing.pause?.isHold && !force && standing.waiting > 0)
          throw invalidInput(
            `${standing.pause.reason}. Cancel the jobs that are, and then resume with force.`,
          );
        standing.pause = null;
      };
      const onJob = ({ standing }: Sheet, job: Job): number => {
        if (standing.pause?.job === job.id) standing.pause = null;
        return setPaused(job, false);
      };
      return act(queue, scope, { onJob, onAll: () => changeQueue(queue, resume) }, signal);
    },
  ),

  cancel: defineAction(
    {
      summary: 'Cancel the labels that have not been sent: of a job, of a batch, or with all of every job',
      fields: { ...scopeFields, all: v.optional(flag, false) },
      textField: 'id',
      example: { key: 'order-4711' },
      returns: 'the job, or for several {jobs, labels}',
    },
    (queue: PrintQueue, { all, ...scope }, { signal }) => {
      const onAll = (): Promise<Changed> => {
        if (!all) throw invalidInput("id is missing. Give a job's id or key, a batch, or all.");
        return changeMany(queue, undefined, cancelWaiting);
      };
      return act(queue, scope, { onJob: cancelWaiting, onAll }, signal);
    },
  ),
};
