import * as v from 'valibot';
import type { CheckedInput, InputOf } from '../../actions/action';
import { flag, matching, textOrNumber, wholeNumber, withControl } from '../../actions/fields';
import { MAX_WAIT_MS } from '../../link/options';
import { readGrade } from '../../text/scan';
import { batchName } from '../fields';

const GRADE = /^([A-Da-dFf]|[0-3](\.\d+)?|4(\.0+)?)$/;
const GRADE_RULE = 'must be a letter from A to D, or a number from 0 to 4';

const gradeField = withControl(
  v.pipe(
    textOrNumber,
    v.regex(GRADE, GRADE_RULE),
    v.transform((text) => readGrade(text)),
  ),
  {
    kind: 'text',
    pattern: GRADE.source,
    rule: GRADE_RULE,
  },
);

export const verifierSettings = {
  station: v.optional(batchName, 'default'),
  minGrade: v.optional(gradeField),
  stopAfter: v.optional(wholeNumber(0, 1_000_000), 0),
  repeatWindow: v.optional(wholeNumber(0, MAX_WAIT_MS), 1000),
  printedAs: v.optional(
    matching(/^[^{}]*\{\{code\}\}[^{}]*$/, 'must have {{code}} once, and no other place'),
  ),
  requireGs1: v.optional(flag, false),
  holdOnUnreleased: v.optional(flag, false),
  timeout: v.optional(wholeNumber(1, MAX_WAIT_MS), 5000),
};

export type VerifierOptions = InputOf<typeof verifierSettings> & {
  /** The same after a restart, and different for each verifier. Without it a gap that a crash leaves open stays so. */
  readonly owner?: string;
};
export type VerifierSettings = CheckedInput<typeof verifierSettings>;
