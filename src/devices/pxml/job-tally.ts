import type { PxmlEvent } from './events';
import type { JobReport } from './job-report';
import type { LabelChecks } from './label-checks';
import type { Fault } from './tables/alerts';

/** The alerts with which the printer says that it has given up on a tag's data. */
const GIVEN_UP = [2439, 2444, 2845];

/** What the printer has reported of one job. */
export class JobTally {
  readonly report: JobReport;
  markedFailed = false;
  wasCancelled = false;
  givenUp?: Fault;
  /** The failed labels since the last good one, and the most that came in a row. */
  failedInRow = 0;
  mostFailedInRow = 0;
  /** Of the labels that have a tag or a barcode. */
  readonly checks: LabelChecks[] = [];
  private underWay?: LabelChecks;

  constructor(jobId: string, expectedLabels: number | null) {
    this.report = { jobId, labels: 0, expectedLabels, failedLabels: 0, rfid: [], odv: [], errors: [] };
  }

  get size(): number {
    const { rfid, odv, errors } = this.report;
    return rfid.length + odv.length + errors.length;
  }

  /** Listeners get the event too, and are free to change it. */
  add({ topic, payload }: PxmlEvent): void {
    const { report } = this;
    if (topic === 'rfid') {
      const tag = { ...payload };
      report.rfid.push(tag);
      this.label.tags.push(tag);
    } else if (topic === 'odv') {
      const barcode = { ...payload, grade: payload.grade && { ...payload.grade } };
      report.odv.push(barcode);
      this.label.barcodes.push(barcode);
    } else if (topic === 'label') {
      report[payload.failure ? 'failedLabels' : 'labels']++;
      this.failedInRow = payload.failure ? this.failedInRow + 1 : 0;
      this.mostFailedInRow = Math.max(this.mostFailedInRow, this.failedInRow);
      this.underWay = undefined;
    } else if (topic === 'fault') {
      if (GIVEN_UP.includes(payload.alert)) this.givenUp = { ...payload };
    } else {
      report.errors.push({ type: topic, ...payload });
    }
  }

  private get label(): LabelChecks {
    if (!this.underWay) this.checks.push((this.underWay = { tags: [], barcodes: [] }));
    return this.underWay;
  }
}
