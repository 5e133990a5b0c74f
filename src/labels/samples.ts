/** Values for the places that a sample leaves out, so that a template can be seen while it is written. */
import { isPlainObject, show } from '../actions/check';
import { hasCode, invalidInput, messageOf } from '../errors';
import { hasValue, type Place, valueOf, type Values } from './places';
import type { Supply } from './template';

const DIGITS = '1234567890123456789';
const LENGTHS = [12, 8, 7, 11, 13, 17, 19, 5, 10, 9, 6, 4, 3, 2, 1];
const NUMBERS = [...LENGTHS.map((length) => DIGITS.slice(0, length)), '0123400005', '00123400005'];
const GS1 = ['(00)340123450000000017', '(01)04006381333931', '(10)A'];

const standInsOf = ({ field, isGs1 }: Place): string[] => (isGs1 ? GS1 : [field, ...NUMBERS]);

const MAX_LISTED = 50;

/** A dialog's sample values: an object, or its JSON. */
export function readSample(sample: unknown): Values {
  let values: unknown = sample ?? {};
  try {
    if (typeof sample === 'string') values = JSON.parse(sample.trim() || '{}');
  } catch (error) {
    throw invalidInput(`the sample is not valid JSON (${messageOf(error)}).`);
  }
  if (isPlainObject(values)) return values;
  throw invalidInput(`the sample must be an object of values; it is ${show(values)}.`);
}

/** Nothing is found for a place that the sample lacks. */
export function sampleLookup(sample: unknown): (place: Place) => string | undefined {
  const values = readSample(sample);
  return (place) => (hasValue(values, place) ? valueOf(values, place) : undefined);
}

export function lackedBy(sample: Values, places: readonly Place[]): string[] {
  const fields = places.filter((place) => !hasValue(sample, place)).map(({ field }) => field);
  return [...new Set(fields)].slice(0, MAX_LISTED);
}

/** A place shows its name, or the first number that its field takes. */
export function withStandIns(sample: Values): Supply {
  return (slot) => {
    const missing = slot.places.find((place) => !hasValue(sample, place));
    const attempt = (at: number): string =>
      slot.write((place) =>
        hasValue(sample, place) ? valueOf(sample, place) : (standInsOf(place)[at] ?? '1'),
      );
    if (!missing) return attempt(0);
    let first: Error | undefined;
    for (let at = 0; at <= NUMBERS.length; at++) {
      try {
        return attempt(at);
      } catch (error) {
        if (!hasCode(error, 'INVALID_INPUT') || error.message.startsWith('template ')) throw error;
        first ??= error;
      }
    }
    throw invalidInput(`${missing.field} needs a sample value: ${first?.message ?? ''}`);
  };
}
