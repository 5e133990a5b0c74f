/** Where a ZPL template's places stand, and what each is shown by. */
import { invalidInput } from '../../errors';
import { areUtf8, NOT_ASCII } from '../bytes';
import {
  type Grammar,
  MARK,
  misplaced,
  parameterSlot,
  placesIn,
  type Slot,
  type Source,
  type Span,
} from '../source';
import { CommandSplitter } from './commands';
import { FieldSlot } from './field-slot';
import type { Field, Format } from './format';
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
      if (at >= dataEnd) slots.push(parameterSlot(at, place, Object.values(syntax).join('')));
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
function countsOnPrinter({ data, code, tag }: Field): boolean {
  if (!data || data.codePage || code || tag || data.hexIndicator === undefined) return false;
  const bytes = bytesOf(data).replaceAll(MARK, '');
  return NOT_ASCII.test(bytes) && !areUtf8(bytes);
}

function dataSlots(source: Source): Slot[] {
  const reader = new ZplReader();
  const slots: Slot[] = [];
  let isPrintersPage = false;
  for (const formats of [reader.read(source.bytes), reader.end()]) {
    for (const format of formats) {
      for (const field of format.fields) {
        isPrintersPage ||= countsOnPrinter(field);
        const { data } = field;
        if (!data || !NOT_ASCII.test(data.wire)) continue;
        const around = {
          targets: targetsOf(field, format),
          width: format.width,
          countsOnPrinter: () => isPrintersPage,
        };
        const slot = new FieldSlot(source, field, data, around);
        const [place] = slot.places;
        if (place && around.targets.length === 0 && !format.recallsUnknown && format.recalled.length > 0)
          throw invalidInput(
            `template has {{${place.field}}} in ^FN${field.number ?? 0}, which no field of its stored format shows.`,
          );
        if (place && /[\dA-Z]/i.test(Object.values(data.command.syntax).join('')))
          throw invalidInput(
            'template makes a letter or digit a command prefix, so its values cannot be escaped.',
          );
        slots.push(slot);
      }
    }
  }
  return slots;
}

export const ZPL: Grammar = { binarySpans, parameterSlots, dataSlots };
