/** The `{{field}}` places of a template, whatever its language, and the values that stand in them. */
import { check, isList, isPlainObject } from '../actions/check';
import { textOrNumber } from '../actions/fields';
import { invalidInput, type MarklineError, quote } from '../errors';
import { type Element, faultInBarcode, splitElements } from '../gs1';

export type Values = Readonly<Record<string, unknown>>;

export interface Place {
  readonly field: string;
  /** `field`, split at its dots. */
  readonly path: readonly string[];
  /** Written `{{field:gs1}}`. */
  readonly isGs1: boolean;
}

/** The template's own text, or a place. */
export type Piece = string | Place;

const PLACE = /\{\{([^{}^~;]*)\}\}/g;
const GS1_SUFFIX = /:\s*gs1$/i;
const LINK = /^(?:\]\w\d)?https?:/i;

function placeOf(inner: string): Place | undefined {
  const name = inner.trim();
  const field = name.replace(GS1_SUFFIX, '').trimEnd();
  if (field === '' || /[\r\n]/.test(field)) return undefined;
  return { field, path: field.split('.'), isGs1: GS1_SUFFIX.test(name) };
}

/** Splits once, so that a value is never read as a place. Throws `INVALID_INPUT` for a place that is misspelt. */
export function splitPlaces(text: string): Piece[] {
  const pieces: Piece[] = [];
  let copied = 0;
  const keepUpTo = (end: number): void => {
    const own = text.slice(copied, end);
    const broken = own.indexOf('{{');
    if (broken >= 0) {
      const shown = quote(text.slice(copied + broken, copied + broken + 40));
      throw invalidInput(`template has a place that is not of the form {{field}}: ${shown}.`);
    }
    if (own !== '') pieces.push(own);
  };
  for (const { 0: mark, 1: inner = '', index } of text.matchAll(PLACE)) {
    const place = placeOf(inner);
    if (!place) continue;
    keepUpTo(index);
    pieces.push(place);
    copied = index + mark.length;
  }
  keepUpTo(text.length);
  return pieces;
}

export function isPlace(piece: Piece): piece is Place {
  return typeof piece !== 'string';
}

function partOf(whole: unknown, key: string): unknown {
  if (isList(whole)) return /^\d+$/.test(key) ? whole[Number(key)] : undefined;
  return isPlainObject(whole) && Object.hasOwn(whole, key) ? whole[key] : undefined;
}

function lookUp(values: Values, { field, path }: Place): unknown {
  return (Object.hasOwn(values, field) ? values[field] : path.reduce<unknown>(partOf, values)) ?? undefined;
}

export function hasValue(values: Values, place: Place): boolean {
  return lookUp(values, place) !== undefined;
}

/** Throws `INVALID_INPUT` for a value that is missing, or neither text nor a number. */
export function valueOf(values: Values, place: Place): string {
  const [field, value] = [place.field, lookUp(values, place)];
  if (value === undefined && /^[#/>&!]/.test(field))
    throw invalidInput(
      `template has {{${field}}}, but knows only {{field}} places: no loops, conditions or comments.`,
    );
  if (value === undefined) throw invalidInput(`${field} is missing, and the template has a place for it.`);
  return typeof value === 'string' && /^[ -~]*$/.test(value) ? value : check(textOrNumber, value, field);
}

export function refusal({ field }: Place, value: string, problem: string): MarklineError {
  return invalidInput(`${field} ${problem}; it is ${quote(value)}.`);
}

/** The checked fields of a `{{field:gs1}}` value. It loads bwip-js, so it is not for the main thread. */
export function gs1Of(place: Place, value: string): readonly Element[] {
  const elements = LINK.test(value) ? undefined : splitElements(value)?.elements;
  if (!elements) {
    throw refusal(
      place,
      value,
      'must be GS1 data with fields of their right lengths, in brackets such as (01)04006381333931(10)A7, or raw with GS between the fields',
    );
  }
  const fault = faultInBarcode(elements);
  if (fault) throw refusal(place, value, `breaks a rule of GS1 (${fault.message})`);
  return elements;
}
