/** Whether a job that has ended was printed. No bad news is not enough: the good labels must add up. */
import { MarklineError, outcomeUnknown } from '../../errors';
import { describeLoss, doubtOfCount } from '../../printing/count';
import type { PlainObject } from '../../xml';
import type { JobReport } from './job-report';
import { describeTag, type JobTally, kindOf } from './job-tally';
import type { RfidReport } from './rfid';

interface TagRetries {
  /** The voided tags whose data the printer says that it wrote to a later one. */
  readonly proven: number;
  /** The first failure that has no such proof, and the first that nothing at all has followed up. */
  readonly unproven?: RfidReport;
  readonly lost?: RfidReport;
}

/** `retries` counts the tags that were voided for one tag's data, and none that came before those. */
function followTags(reports: readonly RfidReport[]): TagRetries {
  const nextGood = new Map<string, { data: string; retries: number; isCounted: boolean }>();
  let [proven, unproven, lost]: [number, RfidReport?, RfidReport?] = [0];
  for (const report of reports.toReversed()) {
    const { data, retries } = report;
    const isCounted = typeof retries === 'number';
    if (!report.failure) {
      nextGood.set(kindOf(report), { data, isCounted, retries: isCounted ? retries : 0 });
      continue;
    }
    const good = nextGood.get(kindOf(report));
    const isCovered = good !== undefined && good.retries-- > 0;
    const isSame = good?.data === data;
    const mayBeSame = isSame || report.operation === 'read' || /^0*$/.test(data);
    if (good?.isCounted ? isCovered && mayBeSame : isSame) proven++;
    else unproven = report;
    if (!isCovered && !isSame) lost = report;
  }
  return { proven, unproven, lost };
}

function describeError({ type, error }: PlainObject): string {
  if (type === 'partialLabel') return 'part of a label was not printed';
  return type === 'errorLabel'
    ? 'PGL printed an error page'
    : `PGL reported error ${JSON.stringify(error ?? 'without a number')}`;
}

/** What no number of good labels makes up for. */
function findFailure(
  { report, spoilt, failedInRow, markedFailed }: JobTally,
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
  { report, spoilt, givenUp }: JobTally,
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

/**
 * Throws unless the job is a success. `askReprints` gives how often the printer is set to print a label
 * again that its verifier has voided.
 */
export async function judge(tally: JobTally, askReprints: () => Promise<number>): Promise<JobReport> {
  const { report } = tally;
  const { labels, expectedLabels, failedLabels } = report;
  const tags = followTags(report.rfid);
  let failure = findFailure(tally, tags);
  if (failure === undefined && labels < (expectedLabels ?? Infinity)) {
    // A good barcode after a bad one proves nothing by itself: it may be on the next copy.
    const needsProof = expectedLabels === null && failedLabels > tags.proven;
    failure = findLoss(tally, tags, needsProof && tally.mostFailedInRow <= (await askReprints()));
  }
  if (failure !== undefined)
    throw new MarklineError(
      'PRINT_FAILED',
      `job ${report.jobId} failed: ${describeLoss(failure, report)}`,
      report,
    );
  const doubt = tally.wasCancelled && labels !== expectedLabels ? 'it was cancelled' : doubtOfCount(report);
  if (doubt !== undefined) throw unknownOutcome(report, doubt);
  return report;
}
