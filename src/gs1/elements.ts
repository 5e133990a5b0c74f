/** Splits a GS1 element string, in any of its usual spellings, into its fields. */

/** The field separator, which stands for FNC1. */
export const GS = '\x1d';

export interface Element {
  /** The application identifier, such as `01` or `8004`. */
  readonly ai: string;
  readonly value: string;
}

export interface ElementString {
  readonly elements: readonly Element[];
  /** Brackets, a separator, a symbology identifier or a link show that it is meant as GS1. */
  readonly isMarked: boolean;
}

/** An identifier's first two digits tell how many it has. */
const AI = /^(?:0[0-3]|1[0-35-7]|2[0-2]|3[07]|9\d|(?:2[3-5]|4[0-2]|71)\d|(?:3[1-69]|43|7[02]|8[0-2])\d\d)/;

/** The fields that need no separator, and the number of their digits. */
const FIXED_LENGTHS: readonly (readonly [RegExp, number])[] = [
  [/^00/, 18],
  [/^0[1-3]/, 14],
  [/^1[1-9]/, 6],
  [/^20/, 2],
  [/^3[1-6]/, 6],
  [/^41/, 13],
];

/** What scanners and exports put first: a symbology identifier, or FNC1 as GS or as its Data Matrix codeword. */
const LEAD = /^(?:\](?:[dQJCe]\d))?[\x1d\xe8]*/;
const LINK = /^https?:\/\/[^?#]+?(\/\d{2,4}\/\d{13}[^?#]*)/i;

export function fixedLengthOf(ai: string): number | undefined {
  return FIXED_LENGTHS.find(([pattern]) => pattern.test(ai))?.[1];
}

function isWellFormed({ ai, value }: Element): boolean {
  const length = fixedLengthOf(ai);
  if (AI.exec(ai)?.[0] !== ai) return false;
  return length === undefined ? value !== '' : value.length === length && /^\d+$/.test(value);
}

function splitRaw(text: string): Element[] | undefined {
  const elements: Element[] = [];
  for (let rest of text.split(GS)) {
    while (rest !== '') {
      const ai = AI.exec(rest)?.[0];
      if (ai === undefined) return undefined;
      const end = ai.length + (fixedLengthOf(ai) ?? rest.length);
      elements.push({ ai, value: rest.slice(ai.length, end) });
      rest = rest.slice(end);
    }
  }
  return elements;
}

/** A value may hold brackets too, so only those around a possible identifier begin a field. */
function splitBracketed(text: string): Element[] {
  const starts = [...text.matchAll(/\((\d{2,4})\)/g)].filter(
    ({ 1: ai = '', index }) => index === 0 || AI.exec(ai)?.[0] === ai,
  );
  return starts.flatMap(({ 0: mark, 1: ai = '', index }, at) => {
    const [value = '', ...more] = text.slice(index + mark.length, starts[at + 1]?.index).split(GS);
    return [{ ai, value: value.trim() }, ...(splitRaw(more.join(GS)) ?? [{ ai: '', value: '' }])];
  });
}

/** The path of a GS1 Digital Link, which holds the key and its qualifiers. */
function splitLink(path: string): Element[] | undefined {
  try {
    return Array.from(path.matchAll(/\/([^/]+)\/?([^/]*)/g), ({ 1: ai = '', 2: value = '' }) => ({
      ai,
      value: ai === '01' ? value.padStart(14, '0') : decodeURIComponent(value),
    }));
  } catch {
    return undefined;
  }
}

/** Nothing, if the text has not the structure of an element string. Check digits and alphabets are not checked. */
export function splitElements(text: string): ElementString | undefined {
  const body = text.replace(LEAD, '');
  const path = LINK.exec(body)?.[1];
  const isBracketed = /^\(\d{2,4}\)/.test(body);
  const elements = path ? splitLink(path) : isBracketed ? splitBracketed(body) : splitRaw(body);
  if (!elements?.length || !elements.every(isWellFormed)) return undefined;
  return { elements, isMarked: body !== text || path !== undefined || isBracketed || body.includes(GS) };
}

/** A separator follows each field of no fixed length, but the last. */
export function needsSeparator(elements: readonly Element[], at: number): boolean {
  return at < elements.length - 1 && fixedLengthOf(elements[at]?.ai ?? '') === undefined;
}

/** As a scanner reads it. */
export function joinRaw(elements: readonly Element[]): string {
  return elements.map(({ ai, value }, at) => ai + value + (needsSeparator(elements, at) ? GS : '')).join('');
}

/** As people read it. */
export function joinBracketed(elements: readonly Element[]): string {
  return elements.map(({ ai, value }) => `(${ai})${value}`).join('');
}
