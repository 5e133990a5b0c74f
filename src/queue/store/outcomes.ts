/** How a label that was about to be sent ends. */
import type { SettledState } from '../../codes/states';
import { MarklineError, reasonOf } from '../../errors';
import type { Proof } from '../../family/spooling';
import { MAX_REPORT_LENGTH } from '../limits';
import { type Label, UNSENT } from './labels';
import type { Sheet } from './sheet';

export interface Outcome {
  /** `waiting`: it certainly was not sent. */
  readonly state: 'waiting' | 'printed' | 'failed' | 'unknown';
  readonly evidence?: Proof['evidence'];
  readonly problem?: string;
  readonly report?: unknown;
}

export const CODE_BECOMES: Readonly<Record<Exclude<Label['state'], 'waiting' | 'sending'>, SettledState>> = {
  printed: 'printed',
  failed: 'voided',
  unknown: 'unknown',
  cancelled: 'voided',
};

export function outcomeOf(failure: unknown): Outcome {
  if (!(failure instanceof MarklineError)) return { state: 'unknown', problem: reasonOf(failure) };
  const { code, message, cause } = failure;
  if (code === 'NOT_SENT') return { state: 'waiting', problem: reasonOf(failure) };
  const isFailed = code === 'PRINT_FAILED' || code === 'DEVICE_REFUSED' || code === 'INVALID_INPUT';
  return { state: isFailed ? 'failed' : 'unknown', problem: message, report: cause };
}

function storable(report: unknown): string | null {
  if (report === undefined) return null;
  const text = JSON.stringify(report);
  return text.length <= MAX_REPORT_LENGTH
    ? text
    : JSON.stringify({ cutShort: text.slice(0, MAX_REPORT_LENGTH) });
}

/** Its job must have been loaded. */
export function endLabel(sheet: Sheet, label: Label, { state, evidence, problem, report }: Outcome): void {
  if (state === 'waiting') {
    sheet.change(label, { ...UNSENT, state: sheet.job(label.job).isCancelled ? 'cancelled' : state });
    return;
  }
  sheet.change(label, {
    state,
    ended: sheet.time,
    owed: label.code === null ? null : CODE_BECOMES[state],
    evidence: evidence ?? null,
    problem: problem ?? null,
    report: storable(report),
    isUntold: true,
  });
  if (state === 'unknown' && sheet.job(label.job).terms.pausesOnUnknown)
    sheet.standing.pause ??= { reason: `a label of job ${label.job} is unknown`, job: label.job };
}
