/** Where a ZPL template's places stand, and what each is shown by. */
import { invalidInput } from '../../errors';
import { areUtf8, fromUtf8, NOT_ASCII } from '../bytes';
import { asciiOnly, type CodePage, UTF_8 } from '../code-pages';
import {
  type Grammar,
  MARK,
  misplaced,
  parameterSlot,
  placesIn,
  quantitySlot,
  type Slot,
  type Source,
  type Span,
} from '../source';
import { CommandSplitter } from './commands';
import { FieldSlot } from './field-slot';
import type { Field, FieldData, Format } from './format';
import { bytesOf } from './prints';
import { ZplReader } from './reader';

const MAX_SHARING_FIELDS = 32;
/** Their parameters say how data is escaped. */
const SYNTACTIC = /^.(?:FH|C[CDT])$/;

function binarySpans(bytes: string): Span[] {
  if (!/GF[BC]|DY/i.test(bytes)) return [];
  const spans: Span[] = [];
  for (const { binaryStart, end } of new CommandSplitter().split(bytes))
    if (binaryStart !== undefined) spans.push([binaryStart, end]);
  return spans;
}

function parameterSlots(source: Source): Slot[] {
  const slots: Slot[] = [];
  for (const { name, text, start, end, syntax } of new CommandSplitter().split(source.bytes)) {
    if (name === '^FD' || name === '^FV') continue;
    const dataEnd = name === '^SN' ? end - text.length + (text.split(syntax.comma, 1)[0] ?? '').length : 0;
    for (const [at, place] of placesIn(source, [start, end])) {
      if (at < start + 3 || SYNTACTIC.test(name)) throw misplaced(place);
      if (name === '^PQ' && text.split(syntax.comma, 1)[0]?.trim() === MARK && at === start + 3)
        slots.push(quantitySlot(at, place));
      else if (at >= dataEnd) slots.push(parameterSlot(at, place, Object.values(syntax).join('')));
    }
  }
  return slots;
}

function targetsOf(field: Field, format: Format): Field[] {
  const { number } = field;
  if (number === undefined) return [field];
  const sharing = [...format.recalled, format].map(({ numbered }) => numbered.get(number) ?? []);
  if (sharing.reduce((count, { length }) => count + length, 0) > MAX_SHARING_FIELDS)
    throw invalidInput(`template has more than ${MAX_SHARING_FIELDS} fields with ^FN${number}.`);
  return sharing.flat();
}

/** Text with bytes above ASCII that are not UTF-8, and no `^CI` to say what they are. */
function needsPrintersPage({ data, code, tag }: Field): boolean {
  if (!data || data.codePage || code || tag || data.hexIndicator === undefined) return false;
  const bytes = bytesOf(data).replaceAll(MARK, '');
  return NOT_ASCII.test(bytes) && !areUtf8(bytes);
}

/** A stored format's field keeps its code page. Which one wins if the recall names another is not known. */
function codePageFor(
  { codePage }: FieldData,
  targets: readonly Field[],
  { recalled }: Format,
): CodePage | undefined {
  const pages = new Set(targets.flatMap(({ code, storedPage }) => (code ? [] : (storedPage ?? []))));
  if (codePage && (pages.size === 0 || !recalled.some((stored) => stored.codePage === codePage)))
    pages.add(codePage);
  return pages.size > 1 ? asciiOnly([...pages].map(({ name }) => name).join(' or ')) : [...pages][0];
}

/** It has no place, and no accent to compose. */
function isFinished(wire: string): boolean {
  if (wire.includes(MARK)) return false;
  const text = fromUtf8(wire);
  return text === text.normalize();
}

/** A batch may have a million fields without a place, so only their bytes are kept. */
function settled(slot: Slot): Slot {
  const bytes = slot.write(() => '');
  return { span: slot.span, places: [], write: () => bytes };
}

function dataSlots(source: Source): Slot[] {
  const reader = new ZplReader();
  const slots: Slot[] = [];
  let isPrintersPage = false;
  for (const formats of [reader.read(source.bytes), reader.end()]) {
    for (const format of formats) {
      for (const field of format.fields) {
        isPrintersPage ||= needsPrintersPage(field);
        const { data } = field;
        if (!data || !NOT_ASCII.test(data.wire)) continue;
        const targets = targetsOf(field, format);
        const codePage = codePageFor(data, targets, format);
        if (codePage === UTF_8 && source.isUtf8 && isFinished(data.wire)) continue;
        const { width } = format;
        const countsOnPrinter = (): boolean => isPrintersPage;
        const slot = new FieldSlot(source, { field, data, targets, codePage, width, countsOnPrinter });
        const [place] = slot.places;
        if (place && /[\dA-Z]/i.test(Object.values(data.command.syntax).join('')))
          throw invalidInput(
            'template makes a letter or digit a command prefix, so its values cannot be escaped.',
          );
        slots.push(place ? slot : settled(slot));
      }
    }
  }
  return slots;
}

export const ZPL: Grammar = { binarySpans, parameterSlots, dataSlots };
