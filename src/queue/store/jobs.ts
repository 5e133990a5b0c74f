/** A job's row. Its counts are of copies, each of which prints `terms.size` labels. */
import * as v from 'valibot';
import { type Row, textAt } from '../../store/database';
import { type Columns, jsonAt, numberAt } from './rows';

export const JOB_STATES = ['waiting', 'printing', 'done', 'attention', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

const termsSchema = v.object({
  language: v.string(),
  size: v.number(),
  goesAlone: v.boolean(),
  /** No printer of the queue was simulated when it was added. */
  isForReal: v.boolean(),
  pausesOnUnknown: v.boolean(),
  /** For a serial run: the identity of the ledger that its codes come from, and the import's batch. */
  pool: v.optional(v.string()),
  codeBatch: v.optional(v.string()),
  /** `name` is that of the first job in a row of reprints. */
  reprintOf: v.optional(v.object({ job: v.number(), reason: v.string(), name: v.optional(v.string()) })),
});

/** What never changes after a job was added. It is a stored format. */
export type Terms = v.InferOutput<typeof termsSchema>;

export interface Job {
  readonly id: number;
  readonly key: string | null;
  readonly fingerprint: string | null;
  readonly batch: string | null;
  readonly terms: Terms;
  readonly added: number;
  isPaused: boolean;
  isCancelled: boolean;
  /** The highest number that has a label's row. */
  begun: number;
  waiting: number;
  sending: number;
  printed: number;
  failed: number;
  unknown: number;
  cancelled: number;
  /** The failed and unknown ones that no reprint has replaced. */
  undecided: number;
  /** The printed ones that have only weak evidence. */
  drained: number;
  printer: string | null;
  started: number | null;
  /** When it became done or cancelled. */
  finished: number | null;
  /** No event node has sent its latest state. */
  isUntold: boolean;
}

export const JOB_CHANGES = {
  key: 'queue, id',
  changing: [
    ...[
      'state',
      'is_paused',
      'is_cancelled',
      'begun',
      'waiting',
      'sending',
      'printed',
      'failed',
      'unknown',
      'cancelled',
    ],
    ...['undecided', 'drained', 'printer', 'started', 'finished', 'untold'],
  ],
};

export function stateOf({ waiting, sending, printed, failed, unknown, undecided, cancelled }: Job): JobState {
  if (waiting + sending > 0) return sending + printed + failed + unknown > 0 ? 'printing' : 'waiting';
  if (undecided > 0) return 'attention';
  return cancelled > 0 ? 'cancelled' : 'done';
}

export function toJob(row: Row): Job {
  return {
    id: Number(row.id),
    key: textAt(row, 'job_key'),
    fingerprint: textAt(row, 'fingerprint'),
    batch: textAt(row, 'batch'),
    terms: jsonAt(termsSchema, row, 'terms'),
    added: Number(row.added),
    isPaused: Number(row.is_paused) === 1,
    isCancelled: Number(row.is_cancelled) === 1,
    begun: Number(row.begun),
    waiting: Number(row.waiting),
    sending: Number(row.sending),
    printed: Number(row.printed),
    failed: Number(row.failed),
    unknown: Number(row.unknown),
    cancelled: Number(row.cancelled),
    undecided: Number(row.undecided),
    drained: Number(row.drained),
    printer: textAt(row, 'printer'),
    started: numberAt(row, 'started'),
    finished: numberAt(row, 'finished'),
    isUntold: Number(row.untold) === 1,
  };
}

export function jobColumns(queue: number, job: Job): Columns {
  const { key, terms, isPaused, isCancelled, isUntold, ...plain } = job;
  return {
    queue,
    job_key: key,
    terms: JSON.stringify(terms),
    state: stateOf(job),
    is_paused: Number(isPaused),
    is_cancelled: Number(isCancelled),
    untold: Number(isUntold),
    ...plain,
  };
}
