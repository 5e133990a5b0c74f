/** Whether a job that has ended was printed. No bad news is not enough: the good labels must add up. */
import { MarklineError, outcomeUnknown } from '../../errors';
import { describeLoss, doubtOfCount, outlastsCancel } from '../../printing/count';
import type { PlainObject } from '../../xml';
import type { JobReport } from './job-report';
import type { JobTally } from './job-tally';
import { describeTag, findSpoilt, followTags, type TagRetries, wereReadAgain } from './label-checks';

/** What the verifier is set to do about a bad barcode. */
export interface Verifier {
  readonly rescans: boolean;
  /** How often a voided label is printed again. */
  readonly reprints: number;
}

function describeError({ type, error }: PlainObject): string {
  if (type === 'partialLabel') return 'part of a label was not printed';
  return type === 'errorLabel'
    ? 'PGL printed an error page'
    : `PGL reported error ${JSON.stringify(error ?? 'without a number')}`;
}

/** What no number of good labels makes up for. */
function findFailure(
  { report, failedInRow, markedFailed }: JobTally,
  spoilt: readonly string[],
  tags: TagRetries,
): string | undefined {
  const [error] = report.errors;
  if (error) return describeError(error);
  if (tags.lost) return `${describeTag(tags.lost)} and no good one followed`;
  if (spoilt.length > report.failedLabels) return `${String(spoilt.at(-1))}, and its label was not voided`;
  if (failedInRow > 0) return `its last label failed${spoilt.length > 0 ? `: ${String(spoilt.at(-1))}` : ''}`;
  return markedFailed ? 'the printer ended it as failed' : undefined;
}

/** A loss that the printer has reported, for a job whose count does not show that all is there. */
function findLoss(
  { report, givenUp }: JobTally,
  spoilt: readonly string[],
  tags: TagRetries,
  areReprinted: boolean,
): string | undefined {
  if (givenUp) return `the printer gave up on a tag (${givenUp.description})`;
  if (tags.unproven) return `${describeTag(tags.unproven)} and no good one followed`;
  if (report.failedLabels <= tags.proven || areReprinted) return undefined;
  return `${spoilt.at(-1) ?? 'a label was voided'}, and nothing shows that it was printed again`;
}

export function unknownOutcome(report: JobReport, reason: string): MarklineError {
  return outcomeUnknown(`job ${report.jobId} was sent, but ${reason}`, report);
}

/** Throws unless the job is a success. The verifier's settings are asked for only where they decide. */
export async function judge(tally: JobTally, askVerifier: () => Promise<Verifier>): Promise<JobReport> {
  const { report, checks } = tally;
  const { labels, expectedLabels, failedLabels } = report;
  const tags = followTags(checks);
  let spoilt = findSpoilt(checks, false);
  if (spoilt.length > failedLabels && findSpoilt(checks, true).length <= failedLabels)
    spoilt = findSpoilt(checks, (await askVerifier()).rescans);
  let failure = findFailure(tally, spoilt, tags);
  if (failure === undefined && labels < (expectedLabels ?? Infinity)) {
    // A good barcode after a bad one proves nothing by itself: it may be on the next copy.
    const mayBeReprinted = expectedLabels === null && failedLabels > tags.proven && wereReadAgain(report.odv);
    failure = findLoss(
      tally,
      spoilt,
      tags,
      mayBeReprinted && tally.mostFailedInRow <= (await askVerifier()).reprints,
    );
  }
  if (failure !== undefined)
    throw new MarklineError(
      'PRINT_FAILED',
      `job ${report.jobId} failed: ${describeLoss(failure, report)}`,
      report,
    );
  const doubt = tally.wasCancelled && !outlastsCancel(report) ? 'it was cancelled' : doubtOfCount(report);
  if (doubt !== undefined) throw unknownOutcome(report, doubt);
  return report;
}
