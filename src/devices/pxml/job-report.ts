import type { PlainObject } from '../../xml';
import type { OdvReport } from './odv';
import type { RfidReport } from './rfid';

export interface JobReport {
  jobId: string;
  /** The labels that came out good. */
  labels: number;
  /** Those that were voided, whether or not a retry made up for them. */
  failedLabels: number;
  rfid: RfidReport[];
  odv: OdvReport[];
  /** PGL's `errorReport`, `errorLabel` and `partialLabel` messages, each with its `type`. */
  errors: PlainObject[];
}

/**
 * The first failed tag operation that no retry made up for. With error handling set to stop or none,
 * the printer drops the label's data and may still end the job as a success.
 */
function lostTag(reports: readonly RfidReport[]): RfidReport | undefined {
  const nextGood = new Map<string, RfidReport>();
  let lost: RfidReport | undefined;
  for (const report of reports.toReversed()) {
    const kind = JSON.stringify([report.operation, report.fieldType]);
    const retry = nextGood.get(kind);
    if (!report.failure) nextGood.set(kind, report);
    else if (!retry || !(retry.data === report.data || retry.retries !== 0 || /^0*$/.test(report.data)))
      lost = report;
  }
  return lost;
}

/** The first failed barcode that was not read well later on. */
function lostBarcode(reports: readonly OdvReport[]): OdvReport | undefined {
  const goodLater = new Set<string | null>();
  let lost: OdvReport | undefined;
  for (const report of reports.toReversed()) {
    if (!report.failure) goodLater.add(report.text);
    else if (report.text ? !goodLater.has(report.text) : goodLater.size === 0) lost = report;
  }
  return lost;
}

function describeError({ type, error }: PlainObject): string {
  if (type === 'partialLabel') return 'part of a label was not printed';
  return type === 'errorLabel'
    ? 'PGL printed an error page'
    : `PGL reported error ${JSON.stringify(error ?? 'without a number')}`;
}

/** What the reports show to have gone wrong, whatever the end marker says. */
export function findFailure(report: JobReport, lastLabelFailed: boolean): string | undefined {
  const [error] = report.errors;
  if (error) return describeError(error);
  const tag = lostTag(report.rfid);
  if (tag)
    return `an RFID tag failed${tag.data && ` (data ${tag.data.slice(0, 64)})`} and no good one followed`;
  const barcode = lostBarcode(report.odv);
  if (barcode)
    return `a barcode failed verification${barcode.reason ? ` (${barcode.reason.slice(0, 120)})` : ''} and no good one followed`;
  return lastLabelFailed ? 'its last label failed' : undefined;
}
