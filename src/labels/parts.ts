/** A field's data while it is filled, and the checks that hold in any label language. */
import { invalidInput, type MarklineError, quote } from '../errors';
import { type Element, joinBracketed } from '../gs1';
import { checkDigit } from '../text/check-digit';
import { utf8Bytes } from './bytes';
import { encode } from './encoder';
import type { Encoded } from './model';
import { gs1Of, type Place, refusal } from './places';
import { qrCapacity, SYMBOLOGIES, type Symbology } from './symbologies';

/** The template's own text. */
export interface Own {
  /** As it is sent. */
  readonly wire: string;
  /** As the printer takes it. */
  readonly bytes: string;
  /** The printer's clock supplies some of it. */
  readonly hasTime?: boolean;
}

export interface Given {
  readonly place: Place;
  readonly value: string;
}

export type Part = Own | Given;

/** No label is wide enough for more, and no scanner takes it. */
const MAX_LINEAR_LENGTH = 200;

export const isGiven = (part: Part): part is Given => 'place' in part;

export const hasGs1 = (parts: readonly Part[]): boolean =>
  parts.some((part) => isGiven(part) && part.place.isGs1);

export const joined = (parts: readonly Part[]): string =>
  parts.map((part) => (isGiven(part) ? part.value : part.bytes)).join('');

/** The same as bytes, with the values in UTF-8. */
export const joinedBytes = (parts: readonly Part[]): string =>
  parts.map((part) => (isGiven(part) ? utf8Bytes(part.value) : part.bytes)).join('');

export const refuse = ({ place, value }: Given, problem: string): MarklineError =>
  refusal(place, value, problem);

/** For a fault of the data as a whole, which names each of its fields. */
export function refuseAll(parts: readonly Part[], problem: string): MarklineError {
  const given = parts.filter(isGiven);
  const [first] = given;
  if (first && parts.length === 1) return refuse(first, problem);
  const names = [...new Set(given.map(({ place }) => place.field))].join(' and ');
  return invalidInput(
    `${names}, with the template's text in the field, ${problem}; it is ${quote(joined(parts))}.`,
  );
}

export function forbid(parts: readonly Part[], forbidden: RegExp | string, reason: string): void {
  for (const part of parts) {
    if (!isGiven(part)) continue;
    const { value } = part;
    const found =
      typeof forbidden === 'string' ? value.includes(forbidden) && forbidden : forbidden.exec(value)?.[0];
    if (found) throw refuse(part, `must not contain ${quote(found)}, ${reason}`);
  }
}

export function forbidGs1(
  parts: readonly Part[],
  what: string,
  remedy = 'Use Code 128 or Data Matrix',
): void {
  const part = parts.filter(isGiven).find(({ place }) => place.isGs1);
  if (part)
    throw invalidInput(
      `template has {{${part.place.field}:gs1}} in ${what}, where GS1 data cannot be written. ${remedy}.`,
    );
}

/** The fields of a barcode's GS1 places. `allowed` matches what else may stand there, such as a start code. */
export function gs1Elements(parts: readonly Part[], allowed: (own: string) => boolean): Element[] {
  return parts.flatMap((part) => {
    if (isGiven(part) ? part.place.isGs1 : allowed(part.bytes))
      return isGiven(part) ? gs1Of(part.place, part.value) : [];
    const other = isGiven(part) ? `{{${part.place.field}}}` : quote(part.bytes);
    throw invalidInput(
      `template has ${other} beside a {{field:gs1}} place, whose barcode can hold nothing but such places.`,
    );
  });
}

/** A value as people are to read it. A printer's fonts cannot put an accent on a letter. */
export function readable({ place, value }: Given): string {
  return place.isGs1 ? joinBracketed(gs1Of(place, value)) : value.normalize('NFC');
}

export function checkAlphabet(symbology: Symbology, parts: readonly Part[]): void {
  const { name, foreign, alphabet = '' } = SYMBOLOGIES[symbology];
  if (foreign) forbid(parts, foreign, `since ${name} holds only ${alphabet}`);
}

export function checkLength(symbology: Symbology, parts: readonly Part[], content: string): void {
  const { name, isMatrix } = SYMBOLOGIES[symbology];
  if (content === '') throw refuseAll(parts, `must not be empty, or no ${name} prints`);
  if (!isMatrix && content.length > MAX_LINEAR_LENGTH)
    throw refuseAll(parts, `must have at most ${MAX_LINEAR_LENGTH} characters for ${name}`);
}

/** The digits that a printer wants, to which it adds the check digit. One that is given must be the right one. */
export function withoutCheckDigit(
  name: string,
  count: number,
  parts: readonly Part[],
  digits: string,
): string {
  const body = digits.slice(0, count);
  if (!/^\d+$/.test(digits) || (digits.length !== count && digits.length !== count + 1))
    throw refuseAll(parts, `must have ${count + 1} digits for ${name}, or ${count} without the check digit`);
  if (digits.length > count && !digits.endsWith(checkDigit(body)))
    throw refuseAll(parts, `must end in the check digit ${checkDigit(body)}`);
  return body;
}

export function checkEvenDigits(parts: readonly Part[], count: number, addsCheck: boolean): void {
  if ((count + Number(addsCheck)) % 2 === 0) return;
  const wanted = addsCheck
    ? 'an odd number of digits, to which the printer adds the check digit'
    : 'an even number of digits';
  throw refuseAll(parts, `must have ${wanted}, or Interleaved 2 of 5 gets a leading zero`);
}

export function checkQrFits(parts: readonly Part[], bytes: string, level: string): void {
  const most = qrCapacity(bytes, level);
  if (bytes.length > most)
    throw refuseAll(
      parts,
      `has ${bytes.length} bytes, but a QR code of level ${level} holds only ${most} of this kind`,
    );
}

/** A printer leaves out a symbol that is too small for its data. */
export function checkFits(symbology: Symbology, parts: readonly Part[], encoded: Encoded): void {
  const outcome = encode(symbology, encoded);
  if (typeof outcome === 'string')
    throw refuseAll(parts, `does not fit the template's ${SYMBOLOGIES[symbology].name} (${outcome})`);
}
