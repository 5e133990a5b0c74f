/**
 * Reads a sheet in portions, each as a small workbook of its own. Given a whole sheet, the reader keeps all of it, and
 * takes time that grows with the square of its rows.
 */
import { Readable } from 'node:stream';
import { messageOf } from '../../../errors';
import { type CellContext, standalone } from './cells';
import { attribute, element, prefixIn } from './tags';
import { damaged, zipped } from './zip';

/** A number as the file spells it. */
export class StoredNumber {
  constructor(readonly text: string) {}
}

export interface SheetRow {
  /** Counted from 1. */
  readonly number: number;
  readonly values: readonly unknown[];
}

const PORTION_BYTES = 32 * 1024;
const MAX_PORTION_BYTES = 2 * 1024 * 1024;
const ROW = element('row');
const CELL = element('c');
const addressOf = attribute('r');
const hiddenOf = attribute('hidden');

const WORKBOOK = '<workbook><sheets><sheet name="s" sheetId="1" r:id="s"/></sheets></workbook>';
const RELATIONSHIPS =
  '<Relationships><Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="sheet.xml"/></Relationships>';

/** The content of `sheetData`, cut between rows. */
function* portionsOf(sheet: Buffer): Generator<string> {
  const prefix = prefixIn(sheet);
  const rowEnd = `</${prefix}row>`;
  const last = sheet.lastIndexOf(`</${prefix}sheetData>`);
  if (last < 0) throw damaged('a sheet is cut off');
  for (let start = sheet.indexOf('>', sheet.indexOf(`<${prefix}sheetData`)) + 1; start < last;) {
    const found = sheet.indexOf(rowEnd, start + PORTION_BYTES);
    const end = found < 0 ? last : found + rowEnd.length;
    if (end - start > MAX_PORTION_BYTES) throw damaged('a row is too large');
    yield sheet.toString('latin1', start, end);
    start = end;
  }
}

/** Throws if the XML holds anything but these elements, since that might be a code. */
function allIn(xml: string, pattern: RegExp): RegExpExecArray[] {
  if (xml.replace(pattern, '').trim() !== '') throw damaged('a sheet has more than rows and cells');
  return [...xml.matchAll(pattern)];
}

/** With a new number, since the reader fills every gap before a row. */
function rowXml(
  [, attributes = '', cells = '']: RegExpExecArray,
  number: number,
  context: CellContext,
): string {
  const isHidden = /^(1|true)$/.test(hiddenOf(attributes) ?? '');
  const parts = allIn(cells, CELL).map(([, cellAttributes = '', content = '']) => {
    const cell = standalone(cellAttributes, content, isHidden, context);
    const column = /^([A-Z]{1,3})\d+$/.exec(addressOf(cellAttributes) ?? '')?.[1];
    if (cell && !column) throw damaged('a cell has no proper address');
    return cell ? `<c r="${column ?? ''}${number}" t="${cell[0]}">${cell[1]}</c>` : '';
  });
  return `<row r="${number}">${parts.join('')}</row>`;
}

async function valuesIn(rows: string): Promise<readonly (readonly unknown[])[]> {
  const { readSheet } = await import('read-excel-file/node');
  const archive = zipped({
    'xl/workbook.xml': WORKBOOK,
    'xl/_rels/workbook.xml.rels': RELATIONSHIPS,
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  });
  try {
    return await readSheet(Readable.from(archive), {
      trim: false,
      parseNumber: (text) => new StoredNumber(text),
    });
  } catch (error) {
    throw damaged(messageOf(error).slice(0, 200));
  }
}

export async function* rowsOf(sheet: Buffer, context: CellContext): AsyncGenerator<SheetRow[]> {
  let number = 0;
  for (const portion of portionsOf(sheet)) {
    const rows = allIn(portion, ROW);
    const values = await valuesIn(rows.map((row, at) => rowXml(row, at + 1, context)).join(''));
    yield rows.map(([, attributes = ''], at) => {
      number = Number(addressOf(attributes) ?? number + 1);
      return { number, values: values[at] ?? [] };
    });
  }
}
