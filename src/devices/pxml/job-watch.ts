import { MarklineError } from '../../errors';
import type { Patience } from '../../printing/holding';
import type { PxmlEvent } from './events';
import { JobTally } from './job-tally';
import { unknownOutcome } from './job-verdict';
import { normaliseId } from './messages';
import type { PrinterState } from './printer-state';

export const MAX_JOB_REPORTS = 100_000;

/** `timeout` is how long the printer may report nothing of the job. */
export interface JobExpectation extends Pick<Patience, 'timeout' | 'progress' | 'onObstacle'> {
  readonly id: string;
  readonly expectedLabels: number | null;
}

/** Follows one job from its data being sent to its end marker. */
export class JobWatch {
  readonly ended: Promise<JobTally>;

  private readonly tally: JobTally;
  private timer: NodeJS.Timeout;
  private portTimer?: NodeJS.Timeout;
  private settle?: (outcome: JobTally | MarklineError) => void;
  private hasStarted = false;
  private wasWaiting = false;
  /** The job whose reports are coming in. */
  private running?: string;
  /** Why its end may no longer come. */
  private doubt?: string;

  constructor(
    private readonly job: JobExpectation,
    private readonly state: PrinterState,
  ) {
    this.tally = new JobTally(job.id, job.expectedLabels);
    this.timer = setTimeout(() => this.onTimeout(), job.timeout);
    this.ended = new Promise((resolve, reject) => {
      this.settle = (outcome) => {
        this.settle = undefined;
        clearTimeout(this.timer);
        clearTimeout(this.portTimer);
        if (outcome instanceof MarklineError) reject(outcome);
        else resolve(outcome);
      };
    });
    this.showProgress();
  }

  get id(): string {
    return this.job.id;
  }

  /** Whether the reports that come now are this job's. */
  get isRunning(): boolean {
    return this.running === this.job.id;
  }

  /** A queue's label waits behind others of its queue, and for the end of a fault. */
  noteExcuse(): void {
    if (this.job.onObstacle && this.doubt === undefined) this.timer.refresh();
  }

  follow(event: PxmlEvent): void {
    if (!this.settle) return;
    if (event.topic === 'engine' || event.topic === 'fault') {
      if (event.topic === 'fault' && this.isRunning) this.tally.add(event);
      if (this.wasWaiting) this.noteExcuse();
      this.portTimer?.refresh();
      this.showProgress();
      return;
    }
    const { id } = event.payload;
    const named = typeof id === 'string' ? normaliseId(id) : undefined;
    if (event.topic === 'jobStart') {
      this.running = named;
      this.hasStarted ||= named === this.job.id;
    } else if (event.topic === 'jobEnd') {
      if (named === this.job.id) this.end(event.payload.failure);
      else if (named === this.running) this.running = this.hasStarted ? this.job.id : undefined;
    } else if ((event.topic === 'errorReport' ? (named ?? this.running) : this.running) === this.job.id) {
      this.count(event);
    }
  }

  giveUp(reason: string): void {
    this.settle?.(unknownOutcome(this.tally.report, reason));
  }

  /** For a job whose end may no longer come: it gets `ms` from now on, in place of its own timeout. */
  giveUpSoon(reason: string, ms: number): void {
    if (!this.settle) return;
    clearTimeout(this.timer);
    const first = (this.doubt ??= reason);
    this.timer = setTimeout(() => this.giveUp(first), Math.min(ms, this.job.timeout));
  }

  /** The printer may have all of the data, so a fault still excuses its silence. */
  noteBrokenPort(reason: string, ms: number): void {
    if (!this.settle || this.doubt !== undefined) return;
    const expire = (): void => {
      if (!this.hasStarted || this.waitingFor === undefined) this.giveUp(reason);
    };
    this.portTimer = setTimeout(expire, ms);
  }

  /** Its end marker may still come, but no longer shows that all before it was printed. */
  noteCancel(): void {
    this.tally.wasCancelled = true;
  }

  private onTimeout(): void {
    if (this.job.onObstacle && this.waitingFor !== undefined) this.timer.refresh();
    else this.giveUp(this.explainTimeout());
  }

  private count(event: PxmlEvent): void {
    this.tally.add(event);
    this.timer.refresh();
    this.portTimer?.refresh();
    if (this.tally.size > MAX_JOB_REPORTS)
      this.giveUp(`it has brought more than ${MAX_JOB_REPORTS} reports. Split it into smaller jobs`);
  }

  private end(markedFailed: boolean): void {
    this.tally.markedFailed = markedFailed;
    this.settle?.(this.tally);
  }

  private get waitingFor(): string | undefined {
    return this.state.obstacle ?? (this.state.engine === 'present' ? 'take the label' : undefined);
  }

  private showProgress(): void {
    const { waitingFor, state } = this;
    this.wasWaiting = waitingFor !== undefined;
    if (state.obstacle !== undefined) this.job.onObstacle?.(state.obstacle);
    this.job.progress?.(waitingFor === undefined ? 'printing' : `waiting: ${waitingFor}`);
  }

  private explainTimeout(): string {
    const silence = `the printer has reported nothing of it for ${this.job.timeout} ms`;
    const { obstacle } = this.state;
    if (obstacle !== undefined)
      return `${silence} (${obstacle}), and will probably print it once that is cleared`;
    return this.hasStarted ? silence : `${silence}, not even its start. Check the print port`;
  }
}
