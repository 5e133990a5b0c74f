/** Opens a workbook and picks its sheet. */
import { Readable } from 'node:stream';
import { getHeapStatistics } from 'node:v8';
import { listNames } from '../../../actions/suggest';
import { hasCode, invalidInput, messageOf, quote } from '../../../errors';
import { MAX_IMPORT_BYTES } from '../decode';
import { type ImportOptions, indexIn, isSameName } from '../options';
import { formatsIn, withMarks } from './marks';
import { damaged, unzip, zipped } from './zip';

/** A number as the file spells it. */
export class StoredNumber {
  constructor(readonly text: string) {}
}

export interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

/** The reader holds each part as one text, and a single value that is too large for the heap ends the process. */
const HEAP_PER_BYTE = 4;

function* markedParts(parts: Map<string, Buffer>, verbatim: boolean): Generator<[string, Buffer[]]> {
  const styles = [...parts].find(([name]) => /^xl\/styles[^/]*$/.test(name))?.[1];
  const formats = formatsIn(styles?.toString('latin1') ?? '');
  for (const [name, xml] of parts) {
    parts.delete(name);
    // The reader would leave out such text.
    if (xml.includes('<![CDATA[')) throw damaged('it has CDATA sections');
    yield [name, xml.includes('sheetData>') ? withMarks(xml, formats, verbatim) : [xml]];
  }
}

async function readSheets(file: Buffer, verbatim: boolean): Promise<Sheet[]> {
  const maxBytes = Math.min(MAX_IMPORT_BYTES, getHeapStatistics().heap_size_limit / HEAP_PER_BYTE);
  const archive = Readable.from(zipped(markedParts(unzip(file, maxBytes), verbatim)));
  const { default: readWorkbook } = await import('read-excel-file/node');
  try {
    return await readWorkbook(archive, { trim: false, parseNumber: (text) => new StoredNumber(text) });
  } catch (error) {
    throw hasCode(error, 'INVALID_INPUT') ? error : damaged(messageOf(error).slice(0, 200));
  }
}

export async function openSheet(file: Buffer, { sheet, verbatim = false }: ImportOptions): Promise<Sheet> {
  const sheets = await readSheets(file, verbatim);
  const namesOf = (some: readonly Sheet[]): string => listNames(some.map((one) => quote(one.sheet)));
  if (sheet !== undefined) {
    const found = sheets.find((one) => isSameName(one.sheet, sheet)) ?? sheets[indexIn(sheet) ?? -1];
    if (found) return found;
    throw invalidInput(`the workbook has no sheet ${quote(String(sheet))}. It has ${namesOf(sheets)}.`);
  }
  const filled = sheets.filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  if (filled.length <= 1) return filled[0] ?? { sheet: '', data: [] };
  throw invalidInput(`the workbook has several sheets (${namesOf(filled)}). Name one in msg.sheet.`);
}
