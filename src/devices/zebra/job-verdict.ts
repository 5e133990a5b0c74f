/** Whether a job was printed, going by what was seen of it once the printer is idle again. */
import { MarklineError, outcomeUnknown } from '../../errors';
import { describeLoss, doubtOfCount, outlastsCancel } from '../../printing/count';
import type { Counts } from './counters';
import type { ZebraLabel } from './label-data';
import { textOf } from './tables/conditions';

export interface ZebraReport {
  /** With `counter` those that were counted. With `drained` those that the data asks for, or null. */
  labels: number | null;
  expectedLabels: number | null;
  /** Voided RFID labels. */
  failedLabels: number;
  /** `drained` is weaker: the buffer has emptied, and nothing was seen that could have emptied it otherwise. */
  evidence: 'counter' | 'drained';
  /** The faults and silences that may have stopped a label halfway, which the printer then prints again. */
  interruptions: string[];
}

export const SILENCE = 'noAnswer';

/** All that was seen of a job. */
export interface Sightings {
  readonly label: ZebraLabel;
  readonly mayNotReprint: boolean;
  /** How far the counters have moved, on a printer that has them. */
  rise?: Counts;
  readonly interruptions: Set<string>;
  /** It was paused or had a fault, which is when Cancel can be pressed. */
  wasStopped: boolean;
  wasCancelled: boolean;
  /** It was seen in the buffer, or a question behind it was answered. */
  wasRead: boolean;
}

/** What the evidence amounts to now. With `mayImprove`, the last label may still be on its way. */
export interface Verdict {
  readonly failure?: MarklineError;
  readonly mayImprove?: boolean;
}

export function inWords(interruptions: Iterable<string>): string {
  return Array.from(interruptions, (name) =>
    name === SILENCE ? 'a time without answers' : textOf(name),
  ).join(', ');
}

/** Whether voided labels count as printed is not known, so the good tags decide. */
function goodLabels({ labels, tags }: Counts, { hasUntaggedLabels }: ZebraLabel): number {
  if (!tags?.voided) return labels;
  const isExplained = !hasUntaggedLabels && (labels === tags.valid || labels === tags.valid + tags.voided);
  return isExplained ? tags.valid : labels;
}

export function reportOf({ label, rise, interruptions }: Sightings): ZebraReport {
  return {
    labels: rise ? Math.max(0, goodLabels(rise, label)) : null,
    expectedLabels: label.expectedLabels,
    failedLabels: Math.max(0, rise?.tags?.voided ?? 0),
    evidence: rise ? 'counter' : 'drained',
    interruptions: [...interruptions],
  };
}

export function unknownOutcome(seen: Sightings, reason: string): MarklineError {
  return outcomeUnknown(`the job was sent, but ${reason}`, reportOf(seen));
}

function judgeCounted(seen: Sightings, rise: Counts): Verdict {
  const { label, interruptions } = seen;
  const report = { ...reportOf(seen), labels: goodLabels(rise, label) };
  const { labels, expectedLabels, failedLabels } = report;
  const mayImprove = labels < (expectedLabels ?? 1);
  const unknown = (reason: string): Verdict => ({ failure: unknownOutcome(seen, reason), mayImprove });
  if (Math.min(rise.labels, rise.tags?.valid ?? 0, rise.tags?.voided ?? 0) < 0)
    return unknown('a counter of the printer has gone back');
  if (seen.wasCancelled && !outlastsCancel(report)) return unknown('it was cancelled');
  if (failedLabels > 0 && labels < (expectedLabels ?? 0)) {
    const text = `the job failed: ${describeLoss('the printer gave up on an RFID tag', report)}`;
    return { failure: new MarklineError('PRINT_FAILED', text, report), mayImprove };
  }
  if (failedLabels > 0 && (label.hasUntaggedLabels || rise.tags?.valid !== expectedLabels))
    return unknown('RFID labels were voided, and nothing shows that each was printed again');
  if (mayImprove && labels === 0)
    return unknown(
      'the printer has counted no label. It may have been cancelled at the panel, or recall a format that the printer lacks',
    );
  const doubt = doubtOfCount(report);
  if (doubt !== undefined) {
    const cause =
      interruptions.size > 0
        ? `It may have printed one again after ${inWords(interruptions)}`
        : 'Another sender may have printed meanwhile';
    return unknown(mayImprove ? doubt : `${doubt}. ${cause}`);
  }
  if (interruptions.size > 0 && seen.mayNotReprint)
    return unknown(
      `${inWords(interruptions)} may have stopped a label halfway, and the printer was told not to print it again`,
    );
  if (expectedLabels === null && seen.wasStopped)
    return unknown('it was held up, and without a count a cancel at the panel would not show');
  return {};
}

function judgeDrained(seen: Sightings): Verdict {
  const unknown = (reason: string, mayImprove = false): Verdict => ({
    failure: unknownOutcome(seen, reason),
    mayImprove,
  });
  if (seen.wasCancelled) return unknown('it was cancelled');
  if (seen.wasStopped || seen.interruptions.size > 0)
    return unknown('it was held up, and this printer has no counter to show what it has printed since');
  if (!seen.wasRead && seen.label.expectedLabels !== 0)
    return unknown('it was never seen in the buffer, and this printer has no counter', true);
  return {};
}

export function judge(seen: Sightings): Verdict {
  return seen.rise ? judgeCounted(seen, seen.rise) : judgeDrained(seen);
}
