/** What a printer makes of a format. */
import { areUtf8, NOT_ASCII } from '../bytes';
import { UTF_8 } from '../code-pages';
import { quote } from '../../errors';
import type { Label, Mark, Position, Print } from '../model';
import { withoutZeros, withTime } from './automatic';
import { POWER_UP_PAGE } from './code-pages';
import type { Code } from './codes/dialect';
import type { Field, FieldData, Format } from './format';
import { unhex } from './hex';
import { roomFor, widthOf } from './room';
import { readTag } from './tags';
import { readText } from './text';

export const MAX_DATA_BYTES = 3072;
/** Beyond the scripts of Europe. */
const NEEDS_OTHER_FONT = /[\u0530-\u1dff\u2e80-\ufffb]/;
const QR_QUIET_MODULES = 7;

export const bytesOf = ({ wire, hexIndicator }: FieldData): string =>
  unhex(wire, hexIndicator).slice(0, MAX_DATA_BYTES);

/** A QR code stands lower than its origin by `^BY`'s height, or above its baseline by a quiet zone. */
function positionOf(at: Position, { symbology, height, module }: Code): Position {
  if (symbology !== 'qr') return at;
  return { ...at, y: at.y + (at.origin === 'corner' ? height : -QR_QUIET_MODULES * module) };
}

function markOf(
  field: Field,
  data: FieldData | undefined,
  notes: Pick<Format, 'notDrawn' | 'width'> & { readonly faults: Set<string> },
): Mark | undefined {
  const { at, font, block, code, tag, graphic } = field;
  if (graphic?.kind === 'missing') notes.notDrawn.add(graphic.name);
  else if (graphic) return { ...graphic, at };
  if (!data || graphic) return undefined;
  const bytes = withoutZeros(withTime(bytesOf(data), data), data);
  if (data.joiner !== '') notes.notDrawn.add('^FE');
  if (tag) return tag.writes && !tag.isPassword ? readTag(bytes, tag) : undefined;
  if (code) {
    const { symbology, module, ratio, height, rowHeight, captionAt, captionFont } = code;
    const look = { symbology, module, ratio, height, rowHeight, captionAt, captionFont };
    const encoded = code.dialect.read(bytes, code);
    const isCut = widthOf(encoded, code) > roomFor(field, code, notes.width);
    return { kind: 'barcode', at: positionOf(at, code), ...look, ...encoded, isCut };
  }
  const page = field.storedPage ?? data.codePage ?? POWER_UP_PAGE;
  const text = readText(bytes, field, page);
  if (page !== UTF_8 && NOT_ASCII.test(bytes) && areUtf8(bytes))
    notes.faults.add(`${quote(text)} looks like UTF-8, which needs ^CI28`);
  if (NEEDS_OTHER_FONT.test(text))
    notes.faults.add(`${quote(text)} prints only with a font that has its script`);
  return { kind: 'text', at, text, font, block };
}

function labelOf(format: Format, dpi: number): Label {
  const formats = [...format.recalled, format];
  const fields = formats.flatMap((one) => one.fields);
  const supplied = new Map(
    fields.flatMap(({ number, data }) => (number !== undefined && data ? [[number, data]] : [])),
  );
  const notes = {
    width: format.width,
    faults: new Set<string>(),
    notDrawn: new Set(formats.flatMap(({ notDrawn }) => [...notDrawn])),
  };
  const marks = fields.flatMap((field) => {
    if (field.number === undefined) return markOf(field, field.data, notes) ?? [];
    if (field.isPlaced) return markOf(field, supplied.get(field.number), notes) ?? [];
    const { number } = field;
    if (!format.recallsUnknown && !formats.some(({ numbered }) => numbered.has(number)))
      notes.faults.add(`no field shows the data of ^FN${number}`);
    return [];
  });
  if (fields.some(({ isCounted }) => isCounted)) notes.notDrawn.add('the serial numbers after the first');
  const { width, height } = format;
  return { marks, dpi, width, height, notDrawn: [...notes.notDrawn], faults: [...notes.faults] };
}

/** Nothing for a format that only stores or sets something. */
export function printOf(format: Format, dpi: number): Print | undefined {
  const { storedAs, prints = false, isUncountable = false, recallsUnknown = false, copies } = format;
  if (storedAs !== undefined && !isUncountable) return undefined;
  if (!prints && !isUncountable) return undefined;
  return {
    copies: prints ? (copies ?? 1) : 0,
    // The stored format may have a quantity of its own, which a later one overrides.
    isCertain: !isUncountable && (!recallsUnknown || copies !== undefined),
    label: () => labelOf(format, dpi),
  };
}
