import { invalidInput, type MarklineError, quote } from '../../errors';

export const MAX_CODE_LENGTH = 500;

export const AS_TEXT = 'Get the original file, or format the column as text before the codes go in';
export const EXPONENT = /^[-+]?\d([.,]\d+)?E[+-]\d+$/i;

const FLAWS: readonly (readonly [RegExp, string])[] = [
  [EXPONENT, `is a number that a spreadsheet has shortened. ${AS_TEXT}`],
  [
    /^(#{4,}|#(NAME\?|(VALUE|REF|WERT|BEZUG|NUM|ZAHL|NULL|SPILL|DIV\/0)!|N\/A|NV))$/,
    `is a spreadsheet's error. ${AS_TEXT}`,
  ],
  [/^=".*"$/, `is a spreadsheet's formula. ${AS_TEXT}`],
  [/_x001d_/i, "has a spreadsheet's stand-in for the GS character. Get the original file"],
  [/[\0\uFFFD\uFEFF]/, 'has been decoded wrongly. Send the file as a Buffer, in one encoding'],
  [/[\r\n]/, 'has a line break in it'],
];

export function refuseList(place: string, problem: string): MarklineError {
  return invalidInput(`${place}: ${problem}. No code was added.`);
}

/** Why this cannot be a code, if that is so. */
export function flawOf(code: string): string | undefined {
  if (code.length > MAX_CODE_LENGTH) return `${quote(code)} is longer than ${MAX_CODE_LENGTH} characters`;
  if (code.trim() === '') return 'the code is empty';
  if (!code.isWellFormed()) return `${quote(code)} has half of a Unicode character`;
  const flaw = FLAWS.find(([pattern]) => pattern.test(code))?.[1];
  return flaw && `${quote(code)} ${flaw}`;
}
