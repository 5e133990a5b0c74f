/** Which code of the pool a read stands for. */
import { invalidInput, quote } from '../../errors';
import { type Element, identityOf, splitElements } from '../../gs1';
import { whyUnsendable } from '../../xml';
import type { Books, StoredCode } from '../store/books';
import type { Scan } from './scans';
import { insteadOfSpare } from './spares';

const PLACE = '{{code}}';
const LINK = /^https?:/i;
const SECOND_LINK = /https?:\/\/[^?#]*\/\d{2,4}\/\d{13}/i;
/** Code 128, Data Matrix and QR without the leading FNC1. */
const NOT_GS1 = /^\](C0|d1|Q1)$/;

/** Gives the pool's part of what was read, or nothing if the rest is not as it should be. */
export type Unwrap = (text: string) => string | undefined;

function between(text: string, pattern: string): string | undefined {
  const [before = '', after = ''] = pattern.split(PLACE);
  const fits = text.length > before.length + after.length && text.startsWith(before) && text.endsWith(after);
  return fits ? text.slice(before.length, text.length - after.length) : undefined;
}

const has = (elements: readonly Element[], wanted: Element): boolean =>
  elements.some(({ ai, value }) => ai === wanted.ai && value === wanted.value);

/** With GS1 fields in brackets, the read may have them in any order, and others too. Throws `INVALID_INPUT`. */
export function unwrapping(printedAs: string | undefined): Unwrap {
  if (printedAs === undefined) return (text) => text;
  if (!/^\(\d{2,4}\)/.test(printedAs)) return (text) => between(text, printedAs);
  const fields = Array.from(
    printedAs.matchAll(/\((\d{2,4})\)((?:(?!\(\d{2,4}\)).)*)/g),
    ([, ai = '', value = '']) => ({ ai, value }),
  );
  const place = fields.find(({ value }) => value.includes(PLACE));
  const fixed = fields.filter((field) => field !== place);
  if (!place || fixed.some(({ ai, value }) => !splitElements(`(${ai})${value}`)))
    throw invalidInput(`printedAs ${quote(printedAs)} has a GS1 field of a wrong length.`);
  return (text) => {
    const elements = splitElements(text)?.elements ?? [];
    const value = elements.find(({ ai }) => ai === place.ai)?.value;
    return value !== undefined && !doubled(fieldsOf(text)) && fixed.every((field) => has(elements, field))
      ? between(value, place.value)
      : undefined;
  };
}

export interface Match {
  readonly stored: StoredCode;
  /** Why the read is not that code, though it has its serial. */
  readonly difference?: string;
}

/** Two codes that have run together have a field twice. */
function doubled(elements: readonly Element[]): Element | undefined {
  const latest = new Map(elements.map(({ ai, value }) => [ai, value]));
  return elements.find(({ ai, value }) => latest.get(ai) !== value);
}

/** With those in a link's query. */
function fieldsOf(text: string): Element[] {
  const query = LINK.test(text) ? /\?([^#]*)/.exec(text)?.[1] : undefined;
  const added = Array.from(new URLSearchParams(query), ([ai, value]) => ({ ai, value }));
  return [...(splitElements(text)?.elements ?? []), ...added.filter(({ ai }) => /^\d{2,4}$/.test(ai))];
}

/** Two reads of one serial that differ in a field, such as the lot, are of two prints. */
export const contradict = (one: Scan, other: Scan): boolean =>
  one.code !== other.code && doubled([one, other].flatMap(({ code }) => fieldsOf(code ?? ''))) !== undefined;

/** A label may add fields to a GS1 code, such as a lot, but must keep all that the pool has. */
function differenceOf(stored: string, read: string): string | undefined {
  if (stored === read) return undefined;
  const twice = doubled(fieldsOf(read));
  if (twice) return `it has the field (${twice.ai}) twice`;
  if (LINK.test(read) && SECOND_LINK.test(read.slice(1))) return 'it is two links';
  if (LINK.test(stored))
    return read.startsWith(stored + (stored.includes('?') ? '&' : '?'))
      ? undefined
      : 'the pool has its serial in another link';
  const elements = splitElements(read)?.elements ?? [];
  const lacking = splitElements(stored)?.elements.find((field) => !has(elements, field));
  return lacking && `the pool has its serial with another field (${lacking.ai})`;
}

/** One entry for each scan. The codes are locked. */
export async function matchScans(
  books: Books,
  scans: readonly Scan[],
  unwrap: Unwrap,
): Promise<(Match | undefined)[]> {
  const spellings = scans.map(({ code, symbology }) => {
    const text = code === null || whyUnsendable(code) !== undefined ? undefined : unwrap(code);
    if (text === undefined) return [];
    // The identifier marks it as GS1 where its form does not; and a plain code may begin like one.
    const isNeeded = symbology !== undefined && whyUnsendable(symbology) === undefined && !identityOf(text);
    return isNeeded ? [text, symbology + text] : [text];
  });
  const found = await books.recogniseAtOnce([...new Set(spellings.flat())]);
  for (const [text, stored] of found) found.set(text, await insteadOfSpare(books, stored));
  return spellings.map((texts) => {
    const text = texts.find((one) => found.has(one)) ?? '';
    const stored = found.get(text);
    return stored && { stored, difference: differenceOf(stored.code, text) };
  });
}

/** Why the symbol is not shown to be a GS1 one, if that is so. */
export function whyNotGs1({ symbology }: Scan): string | undefined {
  if (symbology === undefined) return 'the reader sent no symbology identifier';
  if (/^\](C1|d2|Q3|e0|J1)$/.test(symbology)) return undefined;
  return `its symbol is no GS1 one${NOT_GS1.test(symbology) ? ': the leading FNC1 is missing' : ''}`;
}
