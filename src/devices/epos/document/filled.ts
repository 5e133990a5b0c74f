/** A template's text with its values. They stay apart, so that a value is never read as the template's syntax. */
import { invalidInput } from '../../../errors';
import { isPlace, type Place, splitPlaces } from '../../../labels/places';
import { MAX_JOB_BYTES } from '../tables/constants';

export interface Value {
  readonly place: Place;
  readonly text: string;
  /** In a preview, the field's name stands in for a value that the sample lacks. */
  readonly isStandIn?: boolean;
}

/** The template's own text, or a value. */
export type Part = string | Value;

export class Filled {
  /** So that it does not pass for an element or a column. */
  readonly [Symbol.toStringTag] = 'Filled';

  constructor(readonly parts: readonly Part[]) {}

  get values(): Value[] {
    return this.parts.filter((part) => typeof part !== 'string');
  }

  get hasStandIn(): boolean {
    return this.values.some(({ isStandIn }) => isStandIn);
  }

  get text(): string {
    return this.parts.map((part) => (typeof part === 'string' ? part : part.text)).join('');
  }
}

/** Names a text in errors: by where it stands, and by its fields if it has any. */
export function nameOf(given: unknown, path: string): string {
  if (!(given instanceof Filled)) return path;
  return `${[...new Set(given.values.map(({ place }) => place.field))].join(', ')} in ${path}`;
}

/** Nothing, to show the field's name instead. */
export type Lookup = (place: Place) => string | undefined;

/** Leaves text without places as it is. */
export type Fill = (text: string) => string | Filled;

/** One value may stand in many places, so the total has a limit. */
export function filling(lookup: Lookup): Fill {
  let room = MAX_JOB_BYTES;
  const valueAt = (place: Place): Value => {
    const text = lookup(place);
    if (text === undefined) return { place, text: place.field, isStandIn: true };
    if ((room -= text.length) >= 0) return { place, text };
    throw invalidInput(`${place.field} makes the job larger than 4 MiB, which no printer takes.`);
  };
  return (text) =>
    text.includes('{{')
      ? new Filled(splitPlaces(text).map((piece) => (isPlace(piece) ? valueAt(piece) : piece)))
      : text;
}

export function refusePlaces(text: string, name: string): void {
  if (text.includes('{{'))
    throw invalidInput(`${name} cannot hold a place. A value can only be text, or the data of a code.`);
}
