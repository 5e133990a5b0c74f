import * as v from 'valibot';
import type { Dialect, Query, Row, SqlValue } from '../../store/database';
import { type Job, JOB_CHANGES, jobColumns, stateOf, toJob } from './jobs';
import { isUndecided, type Label, LABEL_CHANGES, labelColumns, toLabel } from './labels';
import { jsonAt, putRows } from './rows';

const pauseSchema = v.nullable(
  v.object({
    reason: v.string(),
    /** The job whose unknown label has caused it. */
    job: v.optional(v.number()),
    /** The store has gone back in time. */
    isHold: v.optional(v.boolean()),
  }),
);

/** What a queue knows of itself. Every transaction begins by reading it. */
export interface Standing {
  readonly id: number;
  readonly uid: string;
  revision: number;
  lastJob: number;
  /** Labels, those in the printers included. */
  waiting: number;
  /** Jobs. */
  attention: number;
  /** It is a stored format. */
  pause: v.InferOutput<typeof pauseSchema>;
}

export function toStanding(row: Row): Standing {
  return {
    id: Number(row.id),
    uid: String(row.uid),
    revision: Number(row.revision),
    lastJob: Number(row.last_job),
    waiting: Number(row.waiting),
    attention: Number(row.attention),
    pause: jsonAt(pauseSchema, row, 'pause'),
  };
}

const unended = ({ waiting, sending, terms }: Job): number => (waiting + sending) * terms.size;
const needsAttention = ({ undecided }: Job): number => Number(undecided > 0);

function count(job: Job, label: Label, sign: 1 | -1): void {
  job[label.state] += sign;
  if (isUndecided(label)) job.undecided += sign;
  if (label.state === 'printed' && label.evidence === 'drained') job.drained += sign;
}

/** One queue within one transaction. Every change of a job or a label goes through here, into the counts. */
export class Sheet {
  readonly queue: number;
  readonly time = Date.now();
  private readonly known = new Map<number, { readonly job: Job; readonly before?: Job }>();
  private readonly changed = new Set<Label>();

  constructor(
    readonly query: Query,
    readonly dialect: Dialect,
    readonly standing: Standing,
  ) {
    this.queue = standing.id;
  }

  /** `condition` follows the queue's own, and may end in an order and a limit. */
  async jobsWhere(index: string | undefined, condition: string, ...values: SqlValue[]): Promise<Job[]> {
    const rows = await this.select('markline_jobs', index, condition, values);
    return rows.map(toJob).map((job) => {
      if (!this.known.has(job.id)) this.known.set(job.id, { job, before: { ...job } });
      return this.job(job.id);
    });
  }

  /** The oldest that have labels to send and are not paused. */
  dueJobs(limit: number): Promise<Job[]> {
    return this.jobsWhere('markline_jobs_due', 'waiting > 0 AND is_paused = 0 ORDER BY id LIMIT ?', limit);
  }

  /** Those that are there, which `job` then gives. */
  async load(ids: readonly number[]): Promise<Job[]> {
    const missing = [...new Set(ids)].filter((id) => !this.known.has(id));
    if (missing.length > 0) await this.jobsWhere(undefined, `id ${this.dialect.inList}`, missing);
    return [...new Set(ids)].flatMap((id) => this.known.get(id)?.job ?? []);
  }

  job(id: number): Job {
    const job = this.known.get(id)?.job;
    if (!job) throw new Error(`job ${id} is missing`);
    return job;
  }

  async labelsWhere(index: string | undefined, condition: string, ...values: SqlValue[]): Promise<Label[]> {
    return (await this.select('markline_labels', index, condition, values)).map(toLabel);
  }

  /** A job's first labels in a state other than `printed`. */
  unprinted(
    job: number,
    state: Label['state'],
    limit: number,
    [also, ...values]: [string, ...SqlValue[]] = [''],
  ): Promise<Label[]> {
    return this.labelsWhere(
      'markline_labels_unprinted',
      `job = ? AND state <> 'printed' AND state = ? ${also} ORDER BY n LIMIT ?`,
      ...[job, state, ...values, limit],
    );
  }

  newJob(given: Pick<Job, 'key' | 'fingerprint' | 'batch' | 'terms'>, copies: number): Job {
    const counts = { begun: 0, sending: 0, printed: 0, failed: 0, unknown: 0, cancelled: 0 };
    const job: Job = {
      ...{
        id: ++this.standing.lastJob,
        added: this.time,
        waiting: copies,
        undecided: 0,
        drained: 0,
        ...counts,
      },
      ...{
        isPaused: false,
        isCancelled: false,
        printer: null,
        started: null,
        finished: null,
        isUntold: false,
      },
      ...{ key: given.key, fingerprint: given.fingerprint, batch: given.batch, terms: given.terms },
    };
    this.known.set(job.id, { job });
    return job;
  }

  /** Its job must have been loaded. */
  change(label: Label, changes: Partial<Label>): void {
    const job = this.job(label.job);
    count(job, label, -1);
    Object.assign(label, changes);
    count(job, label, 1);
    this.changed.add(label);
  }

  /** Writes all that was changed. */
  async close(): Promise<void> {
    const { query, queue, standing } = this;
    const jobs = [...this.known.values()].filter(
      ({ job, before }) => JSON.stringify(job) !== JSON.stringify(before),
    );
    for (const { job, before } of jobs) {
      const state = stateOf(job);
      job.finished = state === 'done' || state === 'cancelled' ? (job.finished ?? this.time) : null;
      job.isUntold ||=
        before !== undefined && (state !== stateOf(before) || job.isPaused !== before.isPaused);
      standing.waiting += unended(job) - (before ? unended(before) : 0);
      standing.attention += needsAttention(job) - (before ? needsAttention(before) : 0);
    }
    const [jobRows, labelRows] = [
      jobs.map(({ job }) => jobColumns(queue, job)),
      Array.from(this.changed, (label) => labelColumns(queue, label)),
    ];
    await putRows(query, 'markline_jobs', jobRows, JOB_CHANGES);
    await putRows(query, 'markline_labels', labelRows, LABEL_CHANGES);
    await query(
      'UPDATE markline_queues SET revision = ?, last_job = ?, waiting = ?, attention = ?, pause = ? WHERE id = ?',
      ...[++standing.revision, standing.lastJob, standing.waiting, standing.attention],
      ...[standing.pause && JSON.stringify(standing.pause), queue],
    );
  }

  private select(
    table: string,
    index: string | undefined,
    condition: string,
    values: SqlValue[],
  ): Promise<Row[]> {
    const through = index === undefined ? '' : this.dialect.through(index);
    return this.query(
      `SELECT * FROM ${table} ${through} WHERE queue = ? AND ${condition}`,
      this.queue,
      ...values,
    );
  }
}
