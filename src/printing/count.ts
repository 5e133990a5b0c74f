/** The rule for every label printer: a job has printed when the good labels are those that its data asks for. */
import { isPlainObject } from '../actions/check';

export interface LabelCount {
  /** The labels that came out good. */
  labels: number;
  /** Those that the data asks for. Null where it does not tell, so that a missing one cannot be noticed. */
  expectedLabels: number | null;
  /** Those that were voided, whether or not a retry made up for them. */
  failedLabels: number;
}

/** Why the count is no proof, in words that follow "was sent, but". */
export function doubtOfCount({ labels, expectedLabels }: LabelCount): string | undefined {
  if (labels === expectedLabels) return undefined;
  if (labels === 0)
    return "it ended without a report of any label. Check that the data is in the printer's active language";
  if (expectedLabels === null) return undefined;
  return `the printer reported ${labels} good ${labels === 1 ? 'label' : 'labels'}, where the data asks for ${expectedLabels}`;
}

/** Only labels that are all there show that a cancel came too late. */
export function outlastsCancel({ labels, expectedLabels }: LabelCount): boolean {
  return labels > 0 && labels === expectedLabels;
}

/** The words that follow "failed:". */
export function describeLoss(cause: string, { labels, expectedLabels, failedLabels }: LabelCount): string {
  const counts = `Good labels: ${labels}${expectedLabels === null ? '' : ` of ${expectedLabels}`}, failed: ${failedLabels}`;
  return `${cause}. ${counts}. Look at the report before printing it again.`;
}

/** Nothing for a job that was only sent. */
export function labelsIn(result: unknown): number | undefined {
  return isPlainObject(result) && typeof result.labels === 'number' ? result.labels : undefined;
}
