/** The data of a code that has places, in the printer's own syntax. */
import { invalidInput, quote } from '../../../errors';
import { type Element, faultInBarcode, joinBracketed, needsSeparator } from '../../../gs1';
import { utf8Bytes } from '../../../labels/bytes';
import { gs1Of, refusal } from '../../../labels/places';
import { element, type XmlElement } from '../../../xml';
import { escapeLatin1, toCode128, toContent, unescapeBytes } from './code-data';
import { type Filled, nameOf, type Value } from './filled';

export interface CodeContent {
  readonly type: string;
  /** Ways to write the same data, the plainest first. */
  readonly contents: readonly string[];
}

interface CodeSlot {
  readonly type: string;
  /** A `barcode`, and no `symbol`. */
  readonly isLinear: boolean;
  /** The template's own text is in the printer's syntax. A value never is. */
  readonly isRaw: boolean;
  readonly path: string;
}

/** Generous, since the template's own text may spend four characters on a byte. */
const MAX_DATA_LENGTH = { linear: 8 * 255, symbol: 8 * 7089 };
const GS1_ADVICE = 'use gs1_128, gs1_databar_expanded or gs1_databar_expanded_stacked';
const HOLDS_FIELDS = /^gs1_128$|expanded/;
/** The types that hold a GTIN and nothing else, and the digits of its 14 that they take. */
const GTIN_DIGITS: readonly (readonly [RegExp, RegExp])[] = [
  [/^gs1_databar/, /^(\d{13})\d$/],
  [/^[ej]an13$/, /^0(\d{13})$/],
  [/^upc_/, /^00(\d{12})$/],
  [/^[ej]an8$/, /^0{6}(\d{8})$/],
  [/^itf$/, /^(\d{14})$/],
];

/** A name is seldom valid data, so a preview shows it as a caption where the code will be. */
export function captionOf(filled: Filled, type: string): XmlElement {
  return element('text', {}, `[${type}: ${filled.text}]\n`);
}

/** Nothing if a value is only a stand-in. */
export function fillCode(filled: Filled, slot: CodeSlot): CodeContent | undefined {
  const { type, isRaw, path } = slot;
  if (filled.text.length > MAX_DATA_LENGTH[slot.isLinear ? 'linear' : 'symbol'])
    throw invalidInput(`${nameOf(filled, path)} is longer than any code holds.`);
  const gs1 = filled.values.find(({ place }) => place.isGs1);
  if (HOLDS_FIELDS.test(type)) {
    const fields = fieldsOf(filled, slot);
    return filled.hasStandIn ? undefined : { type, contents: [writeFields(fields, filled, slot)] };
  }
  // GS1-128 is Code 128 that begins with FNC1.
  if (gs1 && type.startsWith('code128')) return fillCode(filled, { ...slot, type: 'gs1_128' });
  const digits = GTIN_DIGITS.find(([types]) => types.test(type))?.[1];
  if (gs1 && !digits) {
    throw invalidInput(
      `${gs1.place.field} in ${path} is GS1 data, which an ePOS printer cannot mark as such in ${type}: ${GS1_ADVICE}.`,
    );
  }
  if (filled.hasStandIn) return undefined;
  if (gs1 && digits) return { type, contents: [writeGtin(filled, gs1, type, digits)] };
  for (const value of filled.values) refuseAltered(value, slot);
  if (!isRaw)
    return { type, contents: [false, true].map((compact) => toContent(type, filled.text, compact)) };
  const write = (compact: boolean): string =>
    type === 'code128'
      ? writeCode128(filled, compact, path)
      : filled.parts
          .map((part) => (typeof part === 'string' ? unescapeBytes(part) : utf8Bytes(part.text)))
          .join('');
  return { type, contents: [false, true].map((compact) => escapeLatin1(write(compact))) };
}

/** What the symbology would take, and a scanner then read differently. */
function refuseAltered({ place, text }: Value, { type, isLinear }: CodeSlot): void {
  if (isLinear && /[^\x00-\x7f]/.test(text))
    throw refusal(place, text, `must be ASCII for ${type}; use a QR code for other text`);
  if (type === 'code39' && text.includes('*'))
    throw refusal(place, text, 'has a *, which in code39 only starts and ends the code');
  if (type === 'codabar' && /[a-d]/.test(text))
    throw refusal(place, text, 'has a small letter, which codabar turns into a capital');
}

/** A value selects the sets that it needs, and the template's own text goes on in the set that it had chosen. */
function writeCode128({ parts }: Filled, compact: boolean, path: string): string {
  const lastSet = (bytes: string): string | undefined =>
    bytes.match(/\{[^]/g)?.findLast((code) => /[ABC]/.test(code))?.[1];
  let [written, chosen] = ['', ''];
  for (const part of parts) {
    const inForce = lastSet(written) ?? '';
    if (typeof part !== 'string') {
      if (/\{S?$/.test(written.replaceAll('{{', '')))
        throw invalidInput(`${path} has an unfinished { code before the place of ${part.place.field}.`);
      written += toCode128(part.text, compact || chosen === 'C', inForce);
      continue;
    }
    const own = unescapeBytes(part);
    if (chosen === '' && !own.includes('{')) {
      written += toCode128(own, compact, inForce);
      continue;
    }
    const selected = /^\{[ABC]/.test(own) ? own : `{${chosen || 'B'}${own}`;
    // To select the set that is in force would be FNC4.
    written += selected.charAt(1) === inForce ? selected.slice(2) : selected;
    chosen = lastSet(selected) ?? chosen;
  }
  return written;
}

function writeGtin({ parts }: Filled, { place, text }: Value, type: string, digits: RegExp): string {
  const [first, ...more] = gs1Of(place, text);
  if (first?.ai !== '01' || more.length > 0 || parts.length > 1)
    throw refusal(
      place,
      text,
      `must be a GTIN (01) with nothing beside it in ${type}; for more, ${GS1_ADVICE}`,
    );
  const gtin = digits.exec(first.value)?.[1];
  if (gtin === undefined) throw refusal(place, text, `has a GTIN that is too long for ${type}`);
  return gtin;
}

/** Only the template's own brackets, and a `{{field:gs1}}`, begin a field. */
function fieldsOf({ parts }: Filled, { type, isRaw, path }: CodeSlot): Element[] {
  const fields: Element[] = [];
  let open: { ai: string; value: string } | undefined;
  const append = (text: string): void => {
    if (open) open.value += text;
    else if (text !== '') {
      throw invalidInput(
        `${path} is ${type}, so a place must be {{field:gs1}}, or follow an identifier as in (10){{lot}}.`,
      );
    }
  };
  for (const [at, part] of parts.entries()) {
    if (typeof part !== 'string') {
      if (part.place.isGs1) {
        if (!part.isStandIn) fields.push(...gs1Of(part.place, part.text));
        open = undefined;
      } else append(part.text);
      continue;
    }
    const next = parts[at + 1];
    const endsField = typeof next !== 'string' && (next?.place.isGs1 ?? true);
    // Separators are put in where they are needed.
    const own = (isRaw ? unescapeBytes(part).replaceAll('{1', '\x1d') : part).replace(
      endsField ? /\x1d(?=\(|$)/g : /\x1d(?=\()/g,
      '',
    );
    if (isRaw && /[{*]/.test(own))
      throw invalidInput(`${path} has places, so of the printer's own codes it can hold only {1.`);
    for (const [nth, piece] of own.split(/\((\d{2,4})\) ?/).entries()) {
      if (nth % 2 === 0) append(piece);
      else fields.push((open = { ai: piece, value: '' }));
    }
  }
  return fields;
}

function writeFields(fields: readonly Element[], filled: Filled, slot: CodeSlot): string {
  // A value of the wrong length would run into the next field.
  const fault = faultInBarcode(fields);
  if (fault) {
    throw invalidInput(
      `${nameOf(filled, slot.path)} breaks a rule of GS1 (${fault.message}); it is ${quote(joinBracketed(fields))}.`,
    );
  }
  const special = slot.type === 'gs1_128' ? /[()*]/g : /[()]/g;
  return fields
    .map(
      ({ ai, value }, at) =>
        `(${ai})${value.replace(special, '{$&')}${needsSeparator(fields, at) ? '{1' : ''}`,
    )
    .join('');
}
