import { check, isPlainObject } from '../../../actions/check';
import { textOrNumber } from '../../../actions/fields';
import { invalidInput, type MarklineError, quote } from '../../../errors';

export type Values = Readonly<Record<string, unknown>>;

/** A `{{field}}` in a piece of the template, and the text that is to stand there. */
export interface Place {
  readonly field: string;
  readonly value: string;
  /** The piece's text on either side. */
  readonly before: string;
  readonly after: string;
}

const PLACE = /\{\{\s*([^{}\s^~;](?:[^{}\r\n^~;]*[^{}\s^~;])?)\s*\}\}/g;

function valueOf(values: Values, field: string): string {
  let value: unknown = values;
  for (const key of Object.hasOwn(values, field) ? [field] : field.split('.')) {
    value = isPlainObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  }
  if (value === undefined || value === null)
    throw invalidInput(`${field} is missing, and the template has a place for it.`);
  return check(textOrNumber, value, field);
}

/** Fills a piece of the template in one pass, so that a value is never read as a place. */
export function fillPlaces(
  piece: string,
  values: Values,
  encode: (place: Place) => string,
  literal = (text: string): string => text,
): string {
  let filled = '';
  let copied = 0;
  const keep = (text: string): string => {
    if (text.includes('{{'))
      throw invalidInput(`template has a place that is not of the form {{field}}: ${quote(piece)}.`);
    return literal(text);
  };
  for (const { 0: mark, 1: field = '', index } of piece.matchAll(PLACE)) {
    const place = {
      field,
      value: valueOf(values, field),
      before: piece.slice(0, index),
      after: piece.slice(index + mark.length),
    };
    filled += keep(piece.slice(copied, index)) + encode(place);
    copied = index + mark.length;
  }
  return filled + keep(piece.slice(copied));
}

export function refuse({ field, value }: Place, problem: string): MarklineError {
  return invalidInput(`${field} ${problem}; it is ${quote(value)}.`);
}

export function misplaced({ field }: Place): MarklineError {
  return invalidInput(
    `template has {{${field}}} where its value would be a printer command. Put it in a field's data.`,
  );
}

/** A value among a command's parameters, such as the number of copies. */
export function parameter(place: Place): string {
  if (/^[\w.-]+$/.test(place.value)) return place.value;
  throw refuse(place, "stands among a command's parameters, so it must be letters, digits, _ . or -");
}
