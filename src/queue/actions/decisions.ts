/** What people decide about labels that have failed, or of which nothing is known. */
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { choice } from '../../actions/fields';
import { invalidInput } from '../../errors';
import { MAX_AT_ONCE } from '../limits';
import type { PrintQueue } from '../queue';
import type { Job } from '../store/jobs';
import { isUndecided, type Label } from '../store/labels';
import { CODE_BECOMES } from '../store/outcomes';
import type { Sheet } from '../store/sheet';
import { decodeSource, loadSource, putSources, wordsOf } from '../store/sources';
import { firstNameOf, type JobView, jobView } from '../views';
import { JOB_RESULT } from './control';
import { findJob, type JobChoice, labelsWithCode, optionalName, reasonField, whichLabels } from './fields';

export interface LabelChoice extends JobChoice {
  readonly number?: number;
  readonly numbers?: readonly number[];
}

const nameOf = ({ job, n }: Label): string => `label ${n} of job ${job}`;

/** Nothing, if none is named. */
export async function namedLabels(sheet: Sheet, job: Job, choice: LabelChoice): Promise<Label[] | undefined> {
  const { code, number } = choice;
  if (choice.numbers && number !== undefined)
    throw invalidInput('there are both number and numbers. Give one.');
  const numbers = choice.numbers ?? (number === undefined ? undefined : [number]);
  if (!numbers)
    return code === undefined
      ? undefined
      : (await labelsWithCode(sheet, code)).filter((label) => label.job === job.id);
  const labels = await sheet.labelsWhere(undefined, `job = ? AND n ${sheet.dialect.inList}`, job.id, numbers);
  const missing = numbers.find((wanted) => !labels.some(({ n }) => n === wanted));
  if (missing !== undefined) throw invalidInput(`label ${missing} of job ${job.id} was never sent.`);
  const other = code === undefined ? undefined : labels.find((label) => label.code !== code);
  if (other) throw invalidInput(`${nameOf(other)} has another code than the one that is given.`);
  return labels;
}

/** While a job runs, more may join them that nobody has looked at. */
async function undecidedLabels(sheet: Sheet, job: Job): Promise<Label[]> {
  if (job.sending > 0 || (job.waiting > 0 && !job.isPaused && !sheet.standing.pause))
    throw invalidInput(
      `job ${job.id} has not ended. Name the labels with numbers or code, or pause it first.`,
    );
  if (job.undecided > MAX_AT_ONCE)
    throw invalidInput(
      `job ${job.id} has ${job.undecided} labels to decide on. Name up to ${MAX_AT_ONCE} with numbers.`,
    );
  const inState = (state: 'failed' | 'unknown'): Promise<Label[]> =>
    sheet.unprinted(job.id, state, MAX_AT_ONCE, ['AND reprint IS NULL']);
  return [...(await inState('failed')), ...(await inState('unknown'))];
}

function refuseReplaced(label: Label): void {
  if (label.reprint !== null)
    throw invalidInput(`${nameOf(label)} has been reprinted already, as job ${label.reprint}.`);
}

/** The job, unless its codes are those of a ledger that the queue can no longer tell. */
async function findDecidable(sheet: Sheet, which: JobChoice, pool: string | undefined): Promise<Job> {
  const job = await findJob(sheet, which);
  if (job.terms.pool === undefined || job.terms.pool === pool) return job;
  throw invalidInput(`job ${job.id} has the codes of another pool. Give the queue that pool again first.`);
}

/** The ledger has been told when the answer comes, unless it is away. */
async function decide(
  queue: PrintQueue,
  which: JobChoice,
  work: (sheet: Sheet, job: Job) => Promise<Job>,
  { signal, givesUp }: { readonly signal?: AbortSignal; readonly givesUp: boolean },
): Promise<JobView> {
  const change = async (): Promise<Job> => {
    const pool = await queue.codes?.identity().catch(async (error: unknown) => {
      // A job without codes needs no ledger.
      if ((await queue.store.look((sheet) => findJob(sheet, which))).terms.pool !== undefined) throw error;
      return undefined;
    });
    // A label that a reader has found good must not be given up with the rest.
    if (givesUp && pool !== undefined)
      await queue.codes?.findings.adoptIn((await queue.store.look((sheet) => findJob(sheet, which))).id);
    return queue.store.write(async (sheet) => work(sheet, await findDecidable(sheet, which, pool)));
  };
  const view = jobView(await queue.desk.run(change, signal));
  await queue.settled();
  return view;
}

export const decisionActions = {
  resolve: defineAction(
    {
      summary:
        "Record what a person has found of a job's failed and unknown labels, or of those that are named",
      fields: {
        ...whichLabels,
        found: choice(['printed', 'failed', 'cancelled']),
        reason: v.optional(reasonField),
      },
      textField: 'id',
      example: { id: '17', number: 3, found: 'printed', reason: 'It is on the box' },
      returns: JOB_RESULT,
    },
    (queue: PrintQueue, { found, reason, ...which }, { signal }) => {
      const resolve = async (sheet: Sheet, job: Job): Promise<Job> => {
        const labels = (await namedLabels(sheet, job, which)) ?? (await undecidedLabels(sheet, job));
        if (labels.length === 0)
          throw invalidInput(`job ${job.id} has no failed or unknown label to decide on.`);
        for (const label of labels) {
          const { state, code, resolution } = label;
          refuseReplaced(label);
          if (!isUndecided(label))
            throw invalidInput(
              `${nameOf(label)} is ${state === 'sending' ? 'in a printer' : state}, so there is nothing to resolve.`,
            );
          if (found === 'printed' && state === 'failed' && code !== null)
            throw invalidInput(
              `${nameOf(label)} has failed, so its code is void. Take it off the product, and reprint it.`,
            );
          sheet.change(label, {
            state: found,
            evidence: 'person',
            resolution: { was: resolution?.was ?? state, time: sheet.time, reason },
            owed: code === null ? null : CODE_BECOMES[found],
            isUntold: true,
          });
        }
        return Object.assign(job, { isUntold: true });
      };
      return decide(queue, which, resolve, { signal, givesUp: found !== 'printed' });
    },
  ),

  reprint: defineAction(
    {
      summary:
        "Print a job's failed and unknown labels again, or those that are named; a unique code is voided and replaced",
      fields: { ...whichLabels, state: optionalName, reason: reasonField },
      textField: 'id',
      example: { id: '17', reason: 'Torn' },
      returns: 'the new job, with reprintOf',
    },
    (queue: PrintQueue, { reason, state, ...which }, { signal }) => {
      const reprint = async (sheet: Sheet, job: Job): Promise<Job> => {
        const isSingle = job.begun === 1 && job.waiting + job.cancelled === 0;
        const labels =
          (await namedLabels(sheet, job, which)) ??
          (isSingle
            ? await sheet.labelsWhere(undefined, 'job = ?', job.id)
            : await undecidedLabels(sheet, job));
        if (labels.length === 0)
          throw invalidInput(
            `job ${job.id} has no failed or unknown label. Name the labels with numbers or code.`,
          );
        const terms = { ...job.terms, reprintOf: { job: job.id, reason, name: firstNameOf(job) } };
        const next = sheet.newJob({ key: null, fingerprint: null, batch: job.batch, terms }, labels.length);
        for (const label of labels) {
          refuseReplaced(label);
          if (label.state === 'sending' || label.state === 'waiting')
            throw invalidInput(`${nameOf(label)} is still to be printed.`);
          // With a number it is a label's state as someone saw it, and otherwise a job's.
          if (which.number !== undefined && state !== undefined && state !== label.state)
            throw invalidInput(`${nameOf(label)} is ${label.state} by now, not ${state}. Look at it again.`);
          sheet.change(label, { reprint: next.id, owed: label.code === null ? null : 'voided' });
        }
        const source = await loadSource(sheet, job.id);
        const { data, template } = decodeSource(source);
        await putSources(sheet, [{ ...source, id: next.id, words: wordsOf(data ?? template) }]);
        // The history keeps it from now on, as long as its reprint.
        Object.assign(job, { isUntold: true, finished: null });
        return next;
      };
      return decide(queue, which, reprint, { signal, givesUp: true });
    },
  ),
};
