/** Jobs and labels as flows see them. */
import { type Job, type JobState, stateOf } from './store/jobs';
import type { Label } from './store/labels';

export interface JobView {
  id: string;
  key: string | null;
  /** What a person calls it. */
  name: string;
  batch: string | null;
  state: JobState;
  /** `waiting` includes those that are in a printer. */
  labels: Record<'waiting' | 'printed' | 'failed' | 'unknown' | 'cancelled', number>;
  /** All of its labels, and the percentage of them that no longer wait. */
  total: number;
  progress: number;
  inPrinter: number;
  /** The printed ones that have only this weak evidence. */
  drained: number;
  paused: boolean;
  /** The one that it was last sent to. */
  printer: string | null;
  added: string;
  started: string | null;
  finished: string | null;
  reprintOf?: string;
  reason?: string;
}

export interface LabelView {
  /** The job's, so that an action can take a label as it is. */
  id: string;
  key: string | null;
  name: string;
  batch: string | null;
  number: number;
  state: Exclude<Label['state'], 'sending'> | 'printing';
  code: string | null;
  printer: string | null;
  sent: string | null;
  ended: string | null;
  /** `report`, `counter`, `drained` or `person`. */
  evidence: string | null;
  problem: string | null;
  report: unknown;
  resolved?: { was: string; time: string | null; reason?: string };
  reprintedAs?: string;
}

const timeOf = (ms: number | null): string | null => (ms === null ? null : new Date(ms).toISOString());

/** Of the job itself, or for a reprint of the one that was ordered. */
export function firstNameOf({ id, key, terms: { reprintOf } }: Job): string {
  return key ?? reprintOf?.name ?? `job ${reprintOf?.job ?? id}`;
}

const nameOf = (job: Job): string => `${job.terms.reprintOf ? 'reprint of ' : ''}${firstNameOf(job)}`;

export function jobView(job: Job): JobView {
  const { size, reprintOf } = job.terms;
  const ended = job.printed + job.failed + job.unknown + job.cancelled;
  const total = ended + job.waiting + job.sending;
  return {
    id: String(job.id),
    key: job.key,
    name: nameOf(job),
    batch: job.batch,
    state: stateOf(job),
    labels: {
      waiting: size * (job.waiting + job.sending),
      printed: size * job.printed,
      failed: size * job.failed,
      unknown: size * job.unknown,
      cancelled: size * job.cancelled,
    },
    total: size * total,
    progress: Math.floor((100 * ended) / total),
    inPrinter: size * job.sending,
    drained: size * job.drained,
    paused: job.isPaused && job.waiting > 0,
    printer: job.printer,
    added: new Date(job.added).toISOString(),
    started: timeOf(job.started),
    finished: timeOf(job.finished),
    ...(reprintOf && { reprintOf: String(reprintOf.job), reason: reprintOf.reason }),
  };
}

export function labelView(label: Label, job: Job): LabelView {
  const { state, code, printer, evidence, problem, resolution, reprint } = label;
  return {
    id: String(label.job),
    key: job.key,
    name: nameOf(job),
    batch: job.batch,
    number: label.n,
    state: state === 'sending' ? 'printing' : state,
    code,
    printer,
    sent: timeOf(label.sent),
    ended: timeOf(label.ended),
    evidence,
    problem,
    report: JSON.parse(label.report ?? 'null'),
    ...(resolution && { resolved: { ...resolution, time: timeOf(resolution.time) } }),
    ...(reprint !== null && { reprintedAs: String(reprint) }),
  };
}
