import { MarklineError, outcomeUnknown } from '../../errors';
import type { PxmlEvent } from './events';
import { findFailure, type JobReport } from './job-report';
import { normaliseId } from './messages';
import type { PrinterState } from './printer-state';

export const MAX_JOB_REPORTS = 100_000;

export interface JobExpectation {
  readonly id: string;
  /** How long the printer may report nothing of the job, in ms. */
  readonly timeout: number;
  /** The data asks for labels, so an end without any is no success. */
  readonly printsLabels: boolean;
  readonly progress?: (text: string) => void;
}

/** Follows one job from its data being sent to its end marker. */
export class JobWatch {
  readonly ended: Promise<JobReport>;

  private readonly report: JobReport;
  private timer: NodeJS.Timeout;
  private settle?: (outcome: JobReport | MarklineError) => void;
  private hasStarted = false;
  /** The job whose reports are coming in. */
  private running?: string;
  private lastLabelFailed = false;

  constructor(
    private readonly job: JobExpectation,
    private readonly state: PrinterState,
  ) {
    this.report = { jobId: job.id, labels: 0, failedLabels: 0, rfid: [], odv: [], errors: [] };
    this.timer = setTimeout(() => this.giveUp(this.explainTimeout()), job.timeout);
    this.ended = new Promise((resolve, reject) => {
      this.settle = (outcome) => {
        this.settle = undefined;
        clearTimeout(this.timer);
        if (outcome instanceof MarklineError) reject(outcome);
        else resolve(outcome);
      };
    });
    this.showProgress();
  }

  get id(): string {
    return this.job.id;
  }

  follow(event: PxmlEvent): void {
    if (!this.settle) return;
    if (event.topic === 'engine' || event.topic === 'fault') {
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
    this.settle?.(outcomeUnknown(`job ${this.job.id} was sent, but ${reason}`, this.report));
  }

  /** For a job whose end may no longer come: it gets `ms` from now on, in place of its own timeout. */
  giveUpSoon(reason: string, ms: number): void {
    if (!this.settle) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.giveUp(reason), Math.min(ms, this.job.timeout));
  }

  private count({ topic, payload }: PxmlEvent): void {
    const { report } = this;
    // Listeners get the event too, and are free to change it.
    if (topic === 'rfid') report.rfid.push({ ...payload });
    else if (topic === 'odv') report.odv.push({ ...payload, grade: payload.grade && { ...payload.grade } });
    else if (topic !== 'label') report.errors.push({ type: topic, ...payload });
    else {
      this.lastLabelFailed = payload.failure;
      report[payload.failure ? 'failedLabels' : 'labels']++;
    }
    this.timer.refresh();
    if (report.rfid.length + report.odv.length + report.errors.length > MAX_JOB_REPORTS) {
      this.giveUp(`it has brought more than ${MAX_JOB_REPORTS} reports. Split it into smaller jobs`);
    }
  }

  private end(markedFailed: boolean): void {
    const { report } = this;
    const failure =
      findFailure(report, this.lastLabelFailed) ??
      (markedFailed ? 'the printer ended it as failed' : undefined);
    if (failure !== undefined) {
      const counts = `Good labels: ${report.labels}, failed: ${report.failedLabels}`;
      const text = `job ${report.jobId} failed: ${failure}. ${counts}. Look at the report before printing it again.`;
      this.settle?.(new MarklineError('PRINT_FAILED', text, report));
    } else if (report.labels === 0 && this.job.printsLabels) {
      this.giveUp(
        "it ended without a report of any label. Check that the data is in the printer's active language",
      );
    } else {
      this.settle?.(report);
    }
  }

  private showProgress(): void {
    const waitingFor =
      this.state.obstacle ?? (this.state.engine === 'present' ? 'take the label' : undefined);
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
