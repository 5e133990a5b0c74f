import type { PxmlEvent } from './events';
import type { JobReport } from './job-report';
import type { OdvReport } from './odv';
import type { RfidReport } from './rfid';
import type { Fault } from './tables/alerts';

/** The alerts with which the printer says that it has given up on a tag's data. */
const GIVEN_UP = [2439, 2444, 2845];

export const kindOf = ({ operation, fieldType }: RfidReport): string =>
  JSON.stringify([operation, fieldType]);

export function describeTag({ data }: RfidReport): string {
  return `an RFID tag failed${data && ` (data ${data.slice(0, 64)})`}`;
}

function describeBarcode({ reason }: OdvReport): string {
  return `a barcode failed verification${reason ? ` (${reason.slice(0, 120)})` : ''}`;
}

/** What the printer has reported of one job. */
export class JobTally {
  readonly report: JobReport;
  markedFailed = false;
  wasCancelled = false;
  givenUp?: Fault;
  /** The failed labels since the last good one, and the most that came in a row. */
  failedInRow = 0;
  mostFailedInRow = 0;
  /**
   * Why each label was bad, going by its tags and barcodes. Whether those are reported before their label
   * or after it is not known, but what lies between two labels' reports belongs to one label either way.
   */
  readonly spoilt: string[] = [];
  /** The failures of the label under way that no second try on it has mended. */
  private readonly unmended = new Map<string, string>();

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
      report.rfid.push({ ...payload });
      this.note(kindOf(payload), payload.failure && describeTag(payload));
    } else if (topic === 'odv') {
      report.odv.push({ ...payload, grade: payload.grade && { ...payload.grade } });
      this.note(`barcode ${payload.text ?? ''}`, payload.failure && describeBarcode(payload));
    } else if (topic === 'label') {
      report[payload.failure ? 'failedLabels' : 'labels']++;
      this.failedInRow = payload.failure ? this.failedInRow + 1 : 0;
      this.mostFailedInRow = Math.max(this.mostFailedInRow, this.failedInRow);
      this.closeLabel();
    } else if (topic === 'fault') {
      if (GIVEN_UP.includes(payload.alert)) this.givenUp = { ...payload };
    } else {
      report.errors.push({ type: topic, ...payload });
    }
  }

  end(markedFailed: boolean): void {
    this.markedFailed = markedFailed;
    this.closeLabel();
  }

  private note(what: string, failure: string | false): void {
    if (failure) this.unmended.set(what, failure);
    else this.unmended.delete(what);
  }

  private closeLabel(): void {
    const [first] = this.unmended.values();
    if (first !== undefined) this.spoilt.push(first);
    this.unmended.clear();
  }
}
