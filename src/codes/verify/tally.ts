/** Counts a station's products, and knows when its rejects in a row are an alarm. */
import type { Verdict } from '../verdicts';

export interface VerifierAlarm {
  readonly alarm: 'stopAfter' | 'unreleased';
  readonly station: string;
  /** The cause and the remedy. */
  readonly text: string;
  readonly code: string | null;
  readonly verdict: Verdict;
}

export interface Tally {
  passed: number;
  rejected: number;
  inARow: number;
}

export const noTally = (): Tally => ({ passed: 0, rejected: 0, inARow: 0 });

/** Returns the alarm that this product raises, if any. */
export function countProduct(
  tally: Tally,
  { code, verdict }: Pick<VerifierAlarm, 'code' | 'verdict'>,
  { station, stopAfter }: { readonly station: string; readonly stopAfter: number },
): VerifierAlarm | undefined {
  tally[verdict === 'good' ? 'passed' : 'rejected']++;
  tally.inARow = verdict === 'good' ? 0 : tally.inARow + 1;
  if (tally.inARow === 0 || tally.inARow !== stopAfter) return undefined;
  const remedy =
    verdict === 'unchecked' ? "the ledger and the node's settings" : 'the printer and the reader';
  const text = `${tally.inARow} products in a row were rejected, the last as ${verdict}. Check ${remedy}.`;
  return { alarm: 'stopAfter', text, code, verdict, station };
}
