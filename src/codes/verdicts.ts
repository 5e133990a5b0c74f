/**
 * Why a product does not pass. `unchecked`: the ledger could not answer in time. `sameRead`: the code is good, but
 * another in its read is not. They are a stored format.
 */
export const REJECTS = [
  'duplicate',
  'foreign',
  'unreleased',
  'voided',
  'lowGrade',
  'noRead',
  'unchecked',
  'sameRead',
] as const;
export type Reject = (typeof REJECTS)[number];
export type Verdict = 'good' | Reject;

/** The ledger has `repeat` for a product that one station has seen twice. */
export const RECORDED = ['good', 'repeat', ...REJECTS] as const;
export type RecordedVerdict = (typeof RECORDED)[number];
