/** A template as bytes, in which each place is one mark. */
import { invalidInput } from '../errors';
import { areUtf8, fromUtf8, NOT_ASCII, utf8Bytes } from './bytes';
import type { Given, Own } from './parts';
import { isPlace, type Place, refusal, splitPlaces } from './places';

/** No byte, so no template can spell it. */
export const MARK = '\ufffc';

export type Span = readonly [start: number, end: number];

export interface Source {
  readonly bytes: string;
  /** By where their marks stand. */
  readonly places: ReadonlyMap<number, Place>;
  /** Its text is UTF-8. Otherwise it was saved in the code page that it is for. */
  readonly isUtf8: boolean;
}

/** A stretch of the source that is written anew for each label. */
export interface Slot {
  readonly span: Span;
  readonly places: readonly Place[];
  /** Throws `INVALID_INPUT`. */
  write(valueOf: (place: Place) => string): string;
  /** Writing may need bwip-js. */
  readonly isSlow?: boolean;
  /** It is text outside of any field, which may add pages. */
  readonly isLoose?: boolean;
}

/** What filling needs to know of a language. */
export interface Grammar {
  /** The stretches that may hold any byte, and so hold no places. */
  binarySpans(bytes: string): Span[];
  /** A slot for each place among a command's parameters. Throws for one that would be a command. */
  parameterSlots(source: Source): Slot[];
  /** Slots for all other places, and for the template's own text where it must be encoded. In order. */
  dataSlots(source: Source): Slot[];
}

export function sourceOf(pieces: readonly (string | Place)[], isUtf8: boolean): Source {
  const places = new Map<number, Place>();
  let length = 0;
  const texts = pieces.map((piece) => {
    if (isPlace(piece)) places.set(length, piece);
    const text = isPlace(piece) ? MARK : piece;
    length += text.length;
    return text;
  });
  return { bytes: texts.join(''), places, isUtf8 };
}

export function markPlaces(bytes: string, binary: readonly Span[]): Source {
  const texts = [...binary, [bytes.length]].map(([start], at) =>
    bytes.slice(binary[at - 1]?.[1] ?? 0, start),
  );
  const isUtf8 = texts.every((text) => !NOT_ASCII.test(text) || areUtf8(text));
  const pieces = texts.flatMap((text, at) => {
    const own = isUtf8
      ? splitPlaces(fromUtf8(text)).map((piece) => (isPlace(piece) ? piece : utf8Bytes(piece)))
      : splitPlaces(text);
    const span = binary[at];
    return span ? [...own, bytes.slice(...span)] : own;
  });
  return sourceOf(pieces, isUtf8);
}

export function piecesIn({ bytes, places }: Source, [start, end]: Span): (string | Place)[] {
  let at = start;
  return bytes
    .slice(start, end)
    .split(MARK)
    .flatMap((text) => {
      at += text.length + 1;
      const place = at <= end ? places.get(at - 1) : undefined;
      return [...(text === '' ? [] : [text]), ...(place ? [place] : [])];
    });
}

/** Where the marks stand in a stretch, with their places. */
export function* placesIn({ bytes, places }: Source, [start, end]: Span): Generator<[number, Place]> {
  const text = bytes.slice(start, end);
  for (let at = text.indexOf(MARK); at >= 0; at = text.indexOf(MARK, at + 1)) {
    const place = places.get(start + at);
    if (place) yield [start + at, place];
  }
}

export function withValues(
  pieces: readonly (Own | Place)[],
  valueOf: (place: Place) => string,
): (Own | Given)[] {
  return pieces.map((piece) => ('field' in piece ? { place: piece, value: valueOf(piece) } : piece));
}

export function misplaced({ field }: Place): Error {
  return invalidInput(
    `template has {{${field}}} where its value would be a printer command. Put it in a field's data.`,
  );
}

/** A value among a command's parameters, such as the number of copies. */
export function asParameter(place: Place, value: string, reserved = ''): string {
  if (place.isGs1)
    throw invalidInput(
      `template has {{${place.field}:gs1}} among a command's parameters. Put it in a field's data.`,
    );
  if (/^[\w.-]+$/.test(value) && !Array.from(reserved).some((one) => value.includes(one))) return value;
  throw refusal(place, value, "stands among a command's parameters, so it must be letters, digits, _ . or -");
}

export function parameterSlot(at: number, place: Place, reserved?: string): Slot {
  return {
    span: [at, at + 1],
    places: [place],
    write: (valueOf) => asParameter(place, valueOf(place), reserved),
  };
}

/** A printer takes what is no quantity, or 0, as 1. */
export function quantitySlot(at: number, place: Place): Slot {
  const check = (value: string): string => {
    if (/^0*[1-9]\d{0,7}$/.test(value)) return value;
    throw refusal(place, value, 'is the number of labels, so it must be a whole number from 1 to 99999999');
  };
  return {
    span: [at, at + 1],
    places: [place],
    write: (valueOf) => check(asParameter(place, valueOf(place))),
  };
}
