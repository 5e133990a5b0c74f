/** Where a PGL template's places stand, and what each is shown by. PGL cannot escape, so it refuses more. */
import { invalidInput, quote } from '../../errors';
import { fromUtf8, NOT_ASCII } from '../bytes';
import { UTF_8 } from '../code-pages';
import { isGiven, forbid, forbidGs1, joinedBytes, type Own, type Part, refuse, refuseAll } from '../parts';
import { isPlace, type Place } from '../places';
import {
  type Grammar,
  MARK,
  misplaced,
  parameterSlot,
  piecesIn,
  placesIn,
  quantitySlot,
  type Slot,
  type Source,
  type Span,
  withValues,
} from '../source';
import { codePageOf, isSlow, readBarcode, writeData } from './data';
import type { DataElement } from './elements';
import type { Form, Reading } from './form';
import { linesOf, PglReader } from './reader';

/** GS separates the fields of a GS1 code, and is no command. */
const CONTROL = /[\x00-\x1c\x1e\x1f\x7f]/;
const SELECT_UTF_8 = "ISET;'UTF8'";
const MAX_SHARING_FIELDS = 32;

interface Line extends Reading {
  readonly text: string;
  readonly start: number;
  readonly prefix: string;
}

function* linesIn({ bytes }: Source): Generator<Line> {
  const reader = new PglReader({ print: () => undefined });
  for (const [text, start] of linesOf(bytes)) {
    const reading = reader.read(text, start + text.length + 1);
    // A template in no known language may reach a printer that reads ZPL.
    if (NOT_ASCII.test(text)) yield { ...reading, text, start, prefix: reader.prefix ?? '^' };
  }
}

function binarySpans(bytes: string): Span[] {
  const spans: Span[] = [];
  for (const { 0: header, index } of bytes.matchAll(/LOGO;[^;\n]{1,40};(?:PCX|TIFF|BMP|PNG).{0,40}\r?\n/g)) {
    if (index < (spans.at(-1)?.[1] ?? 0)) continue;
    const end = bytes.indexOf('RASTEREND', index + header.length);
    spans.push([index + header.length, end < 0 ? bytes.length : end]);
  }
  return spans;
}

function parameterSlots(source: Source): Slot[] {
  const slots: Slot[] = [];
  for (const { text, start, data, isCommand, prefix } of linesIn(source)) {
    const commandStart = isCommand ? 0 : text.search(/[~^]/);
    const parametersStart = text.indexOf(';', commandStart);
    for (const [at, place] of placesIn(source, [start, start + text.length])) {
      const column = at - start;
      if (commandStart < 0 || column < commandStart || (data && column >= data.start && column < data.end))
        continue;
      if (parametersStart < 0 || column < parametersStart) throw misplaced(place);
      const isQuantity =
        /^.EXECUTE;[^;]*;$/.test(text.slice(0, column).trimStart()) && !/\S/.test(text.slice(column + 1));
      slots.push(isQuantity ? quantitySlot(at, place) : parameterSlot(at, place, prefix));
    }
  }
  return slots;
}

function checkText(parts: readonly Part[], { prefix, data }: Line): void {
  for (const part of parts.filter(isGiven)) {
    if (/[\r\n]/.test(part.value))
      throw refuse(part, 'must not contain a line break, which would end the PGL command');
    if (CONTROL.test(part.value)) throw refuse(part, 'must not contain a control character');
  }
  for (const forbidden of ['~', prefix]) forbid(parts, forbidden, 'which begins a PGL command');
  if (data)
    forbid(parts, data.delimiter, "the template's delimiter around it. Choose another delimiter there");
  forbid(parts, /!PT[XR]_SETUP/i, 'which begins a printer command');
}

function writeForAll(parts: readonly Part[], targets: readonly DataElement[]): string {
  const own = targets.map((target) => writeData(parts, target));
  const shown = (target: DataElement, bytes: string): string =>
    target.kind === 'barcode' ? readBarcode(bytes, target).content : bytes;
  const common = own.find((bytes) =>
    targets.every((target, at) => bytes === own[at] || shown(target, bytes) === shown(target, own[at] ?? '')),
  );
  if (common !== undefined) return common;
  throw refuseAll(
    parts,
    'must be written differently for the fields that share its number. Give each its own',
  );
}

function dataSlot(source: Source, line: Line): Slot {
  const { start, text, data, targets = [], error } = line;
  const span: Span = data ? [start + data.start, start + data.end] : [start, start + text.length];
  const pieces = piecesIn(source, span).map((piece): Own | Place =>
    isPlace(piece) ? piece : { wire: piece, bytes: piece },
  );
  const places = pieces.filter((piece) => 'field' in piece);
  if (error !== undefined && line.form)
    throw invalidInput(`template has a fault at {{${places[0]?.field ?? ''}}}: ${error}.`);
  if (targets.length > MAX_SHARING_FIELDS)
    throw invalidInput(`template has more than ${MAX_SHARING_FIELDS} fields of one number.`);
  return {
    span,
    places,
    isLoose: !data,
    isSlow: places.some(({ isGs1 }) => isGs1) || targets.some(isSlow),
    write(valueOf) {
      const parts = withValues(pieces, valueOf);
      checkText(parts, line);
      if (targets.length === 0) {
        forbidGs1(parts, 'a field whose form the template does not have', 'Put the form into the template');
        return joinedBytes(parts);
      }
      const bytes = writeForAll(parts, targets);
      // GS1 data gains brackets and functions.
      if (data && bytes.includes(data.delimiter))
        throw refuseAll(
          parts,
          `is written with ${quote(data.delimiter)}, the template's delimiter around it. Choose another delimiter there`,
        );
      return bytes;
    },
  };
}

/** The first line of a form that has chosen no character set: it selects UTF-8 if any of its text needs that. */
function characterSetSlot(
  { start }: Form,
  places: readonly Place[],
  isNeeded: boolean,
  lineEnd: string,
): Slot {
  return {
    span: [start, start],
    places,
    write: (valueOf) =>
      isNeeded || places.some((place) => NOT_ASCII.test(valueOf(place))) ? SELECT_UTF_8 + lineEnd : '',
  };
}

function checkOwnText({ text, targets = [] }: Line): void {
  const other = targets.find(
    (target) =>
      target.kind === 'text' &&
      target.characterSet !== undefined &&
      codePageOf(target.characterSet) !== UTF_8,
  );
  if (other && /[\x80-\xff]/.test(text))
    throw invalidInput(
      `the label's line ${quote(fromUtf8(text.replaceAll(MARK, '')).trim())} is UTF-8, but its ISET selects another set. Use ISET;'UTF8' there.`,
    );
}

function dataSlots(source: Source): Slot[] {
  const slots: Slot[] = [];
  const undecided = new Map<Form, { places: Place[]; isNeeded: boolean }>();
  for (const line of linesIn(source)) {
    const { text, form, targets = [] } = line;
    const slot = text.includes(MARK) ? dataSlot(source, line) : undefined;
    if (slot) slots.push(slot);
    if (source.isUtf8) checkOwnText(line);
    if (!form || !targets.some((target) => target.kind === 'text' && target.characterSet === undefined))
      continue;
    const needs = undecided.get(form) ?? { places: [], isNeeded: false };
    undecided.set(form, needs);
    for (const place of slot?.places ?? []) needs.places.push(place);
    if (!/[\x80-\xff]/.test(text)) continue;
    if (!source.isUtf8)
      throw invalidInput(
        `template names no character set with ISET, but is not saved as UTF-8, as ${quote(text.trim())} shows. Save it as UTF-8.`,
      );
    needs.isNeeded = true;
  }
  const lineEnd = source.bytes.includes('\r\n') ? '\r\n' : '\n';
  for (const [form, { places, isNeeded }] of undecided)
    slots.push(characterSetSlot(form, places, isNeeded, lineEnd));
  return slots.sort((first, second) => first.span[0] - second.span[0] || first.span[1] - second.span[1]);
}

export const PGL: Grammar = { binarySpans, parameterSlots, dataSlots };
