/** The codes of a workbook's sheet. */
import { invalidInput, quote } from '../../../errors';
import { AS_TEXT, refuseList } from '../code-check';
import { type Row, type Start, startByName, startByNumber } from '../headings';
import { Inspection, SAMPLE_SIZE } from '../inspection';
import { type ImportOptions, indexIn } from '../options';
import { refuseExport, rowTest, whichColumn } from '../table';
import { problemOfMark } from './marks';
import { openSheet, type Sheet, StoredNumber } from './sheets';

/** A spreadsheet keeps 15 digits. */
const isExact = ({ text }: StoredNumber): boolean => /^\d{1,15}$/.test(String(Number(text)));

function textOf(cell: unknown): string {
  if (cell instanceof StoredNumber) return isExact(cell) ? String(Number(cell.text)) : cell.text;
  return typeof cell === 'string' ? cell : '';
}

const isFilled = (cell: unknown): boolean => textOf(cell).trim() !== '';

function findStart(rows: readonly Row[], filledColumns: readonly number[], options: ImportOptions): Start {
  const { column } = options;
  const width = rows[0]?.cells.length ?? 0;
  const index = column === undefined && filledColumns.length === 1 ? filledColumns[0] : indexIn(column);
  if (index !== undefined && index >= width)
    throw invalidInput(`column ${index + 1} does not exist: the sheet has ${width}.`);
  if (index !== undefined) return startByNumber(rows, index, width, options);
  const named = column === undefined ? undefined : startByName(rows, String(column), options);
  if (named) return named;
  throw whichColumn(rows, filledColumns.length, options);
}

/** How many digits the codes have. Nothing, if they are numbers that count up, and so may grow longer. */
function usualDigits(cells: readonly unknown[]): number {
  const counts = cells.every(
    (cell, at) => cell instanceof StoredNumber && Number(cell.text) === Number(textOf(cells[0])) + at,
  );
  if (counts) return 0;
  return cells
    .map(textOf)
    .reduce((most, text) => (/^\d+$/.test(text) ? Math.max(most, text.length) : most), 0);
}

function problemOf(cell: unknown, digits: number): string | undefined {
  if (!(cell instanceof StoredNumber)) return problemOfMark(textOf(cell));
  if (!isExact(cell))
    return `${cell.text} is not a whole number of up to 15 digits, which a spreadsheet keeps. ${AS_TEXT}`;
  if (textOf(cell).length >= digits) return undefined;
  return `the number ${textOf(cell)} is shorter than other codes, so it may have lost leading zeros. ${AS_TEXT}, or set verbatim`;
}

function* codesInSheet({ sheet, data }: Sheet, options: ImportOptions): Generator<string> {
  const placeOf = (at: number): string => `sheet ${quote(sheet)}, row ${at + 1}`;
  const filledRows: number[] = [];
  for (const [at, row] of data.entries()) if (row.some(isFilled)) filledRows.push(at);
  if (filledRows.length === 0) return;
  const cellsAt = (at: number): string[] => data[at]?.map(textOf) ?? [];
  const rows = filledRows.slice(0, SAMPLE_SIZE).map((at) => ({ place: placeOf(at), cells: cellsAt(at) }));
  refuseExport(rows);
  const filledColumns = [...(data[0] ?? []).keys()].filter((at) => data.some((row) => isFilled(row[at])));
  const start = findStart(rows, filledColumns, options);
  const { skipped, column } = start;
  const body = filledRows.slice(skipped);
  const digits = options.verbatim ? 0 : usualDigits(body.map((at) => data[at]?.[column]));
  const whyNoCode = rowTest(rows, start, options);
  const sample = rows.slice(skipped).map(({ cells }) => cells[column] ?? '');
  const inspection = new Inspection(sample, options, placeOf);
  // Nothing is known of a marked cell, so it counts as a title only above a header.
  const titles = start.header ? skipped - 1 : 0;
  for (const [index, at] of filledRows.entries()) {
    const cell = data[at]?.[column];
    const problem =
      index >= skipped ? problemOf(cell, digits) : index >= titles && problemOfMark(textOf(cell));
    if (problem) throw refuseList(placeOf(at), problem);
  }
  for (const at of body) {
    const cells = cellsAt(at);
    const problem = whyNoCode(cells);
    if (problem) throw refuseList(placeOf(at), problem);
    // A CSV file that was opened with the wrong separator has whole lines in its only column.
    yield inspection.pass(cells[column] ?? '', at, filledColumns.length > 1);
  }
  inspection.end();
}

export async function codesInWorkbook(file: Buffer, options: ImportOptions): Promise<Iterable<string>> {
  return codesInSheet(await openSheet(file, options), options);
}
