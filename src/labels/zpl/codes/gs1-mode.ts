/** Plain values for `^BC`'s mode D, in which the printer drops brackets and spaces, and works out a check digit. */
import { fixedLengthOf, GS, splitElements } from '../../../gs1';
import { checkDigit } from '../../../text/check-digit';
import { checkLength, forbid, isGiven, type Part, refuse, refuseAll, withoutCheckDigit } from '../../parts';
import { bytesIn, chunksOf, type Written } from './dialect';
import { escapeSubsetB, GAP } from './subsets';

/** The identifiers whose last digit the printer works out itself. */
export const CHECKED_AI = /^0[0-2]/;

export const withoutStart = (data: string): string => data.replace(/^(?:>[9:;])?(?:>8)?/, '');
const bare = (text: string): string => text.replace(/[() ]/g, '');

/** The data, with a gap for each of the values' characters that matches. */
const marked = (parts: readonly Part[], pattern: RegExp): string =>
  withoutStart(
    parts.map((part) => (isGiven(part) ? part.value.trim().replace(pattern, GAP) : part.bytes)).join(''),
  );

/** As a tracking number is written. */
const isGrouped = (part: Part): boolean => isGiven(part) && /^\d+(?: \d+){2,}$/.test(part.value);

/** Spaces may group digits, also those of a field of fixed length. Elsewhere they would be part of the value. */
function checkSpaces(parts: readonly Part[]): void {
  const problem = 'must not contain brackets or spaces, which mode D leaves out of the barcode';
  for (const part of parts.filter(isGiven))
    if (/[() ]/.test(part.value) && !/^[\d ]+$|^(?:\(\d{2,4}\)[^()]+)+$/.test(part.value))
      throw refuse(part, problem);
  for (const [, ai, value = ''] of marked(
    parts.filter((part) => !isGrouped(part)),
    /(?<=[^ )]) +(?=[^ (])/g,
  ).matchAll(/(?:\((\d{2,4})\)|^)([^(]+)/g)) {
    const length = fixedLengthOf(ai ?? value.slice(0, 2)) ?? 0;
    const isWithin = value.replace(/[ \ufffc]|>8/g, '').length <= length + (ai ? 0 : 2);
    if (value.includes(GAP) && !isWithin) throw refuseAll(parts, problem);
  }
}

/** The template may end an SSCC or a GTIN with a digit that the printer replaces. */
function checkKey(parts: readonly Part[], text: string): void {
  const raw = bare(text);
  const ai = CHECKED_AI.exec(raw)?.[0];
  if (ai === undefined) return;
  const length = fixedLengthOf(ai) ?? 0;
  const key = raw.slice(2, 2 + length);
  const isValues = bare(marked(parts, /\d/g)).charAt(1 + length) === GAP;
  // Without brackets, a key that is too short would take the next identifier's first digit.
  const runsOn =
    !isValues &&
    !text.startsWith('(') &&
    /^[1-9]\d/.test(raw.slice(1 + length)) &&
    !key.endsWith(checkDigit(key.slice(0, -1)));
  if (key.length < length || /\D/.test(key) || runsOn)
    throw refuseAll(parts, `must give (${ai}) its ${length} digits`);
  if (isValues) withoutCheckDigit(`(${ai})`, length - 1, parts, key);
}

export function writeGs1Mode(parts: readonly Part[]): Written {
  checkSpaces(parts);
  forbid(parts, /[^ -~\x1d]/, 'which GS1-128 cannot hold');
  const data = bytesIn(chunksOf(parts, (value) => escapeSubsetB(value).replaceAll(GS, '>8')));
  const text = withoutStart(data);
  checkLength('code128', parts, text);
  // The printer works out a check digit only where one holds its place.
  const [, ai = '', body = ''] = /^(0[0-2])(\d+)$/.exec(bare(text)) ?? [];
  if (body.length + 1 === fixedLengthOf(ai)) {
    if (ai !== '00' && body.endsWith(checkDigit(body.slice(0, -1))))
      throw refuseAll(
        parts,
        `may be an EAN-13, or a GTIN without its check digit. Give (${ai}) all its 14 digits`,
      );
    return { chunks: [data + checkDigit(body)] };
  }
  checkKey(parts, text);
  if (!text.startsWith('(')) return { chunks: [data] };
  if (!splitElements(text.replaceAll(' ', '').replaceAll('>8', GS)))
    throw refuseAll(parts, 'must be GS1 data with fields of their right lengths');
  // Nor does it end a field of no fixed length.
  const separate = (field: string, its: string): string =>
    fixedLengthOf(its) || field.trimEnd().endsWith('>8') ? field : `${field}>8`;
  return { chunks: [data.replace(/\((\d{2,4})\)[^(]+(?=\(\d{2,4}\))/g, separate)] };
}
