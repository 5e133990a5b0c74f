/** The codes of a workbook's sheet. */
import { invalidInput, quote } from '../../../errors';
import { CHUNK_CODES, refuseNone } from '../chunks';
import { AS_TEXT, refuseList } from '../code-check';
import { type Row, type Start, startByName, startByNumber } from '../headings';
import { Inspection, SAMPLE_SIZE } from '../inspection';
import { type ImportOptions, indexIn } from '../options';
import { refuseExport, rowTest, whichColumn } from '../table';
import { problemOfMark } from './cells';
import type { SheetRow } from './rows';
import { openSheet } from './sheets';
import { isFilled, LostZeros, problemOf, textOf } from './values';

interface Reader {
  /** Nothing for a heading. */
  read(row: SheetRow): string | undefined;
  end(): void;
}

function findStart(
  rows: readonly Row[],
  width: number,
  filled: readonly number[],
  options: ImportOptions,
): Start {
  const { column } = options;
  const index = column === undefined && filled.length === 1 ? filled[0] : indexIn(column);
  if (index !== undefined && index >= width)
    throw invalidInput(`column ${index + 1} does not exist: the sheet has ${width}.`);
  if (index !== undefined) return startByNumber(rows, index, width, options);
  const named = column === undefined ? undefined : startByName(rows, String(column), options);
  if (named) return named;
  throw whichColumn(rows, filled.length, options);
}

function readerFor(name: string, top: readonly SheetRow[], options: ImportOptions): Reader {
  const placeOf = (number: number): string => `sheet ${quote(name)}, row ${number}`;
  const width = Math.max(...top.map(({ values }) => values.length));
  const cellsOf = ({ values }: SheetRow): string[] =>
    Array.from({ length: width }, (_, at) => textOf(values[at]));
  const rows = top.map((row) => ({ place: placeOf(row.number), cells: cellsOf(row) }));
  refuseExport(rows);
  const filled = [...Array(width).keys()].filter((at) => top.some(({ values }) => isFilled(values[at])));
  const start = findStart(rows, width, filled, options);
  const { skipped, column } = start;
  const whyNoCode = rowTest(rows, start, options);
  const sample = rows.slice(skipped).map(({ cells }) => cells[column] ?? '');
  const inspection = new Inspection(sample, options, placeOf);
  const lostZeros = new LostZeros();
  let count = 0;

  const read = (row: SheetRow): string | undefined => {
    const { number, values } = row;
    const value = values[column];
    if (++count <= skipped) {
      // Nothing is known of a marked cell, so it counts as a title only above a header.
      const problem = start.header && count < skipped ? undefined : problemOfMark(textOf(value));
      if (problem) throw refuseList(placeOf(number), problem);
      return undefined;
    }
    if (options.column === undefined && values.some((other, at) => at !== column && isFilled(other)))
      throw refuseList(placeOf(number), 'it has several columns. Name one in msg.column');
    const problem = problemOf(value) ?? whyNoCode(cellsOf(row));
    if (problem) throw refuseList(placeOf(number), problem);
    const short = options.verbatim ? undefined : lostZeros.add(value, number);
    if (short)
      throw refuseList(
        placeOf(short.row),
        `the number ${short.text} is shorter than other codes, so it may have lost leading zeros. ${AS_TEXT}, or set verbatim`,
      );
    // A CSV file that was opened with the wrong separator has whole lines in its only column.
    return inspection.pass(textOf(value), number, filled.length > 1);
  };
  return {
    read,
    end: () => {
      refuseNone(count - skipped);
      inspection.endFile();
    },
  };
}

export async function* chunksOfWorkbook(
  file: Buffer,
  options: ImportOptions,
): AsyncGenerator<string[], void> {
  const { name, rows } = openSheet(file, options);
  const waiting: SheetRow[] = [];
  const codes: string[] = [];
  let reader: Reader | undefined;
  const readWaiting = (): Reader => {
    reader ??= readerFor(name, waiting.slice(0, SAMPLE_SIZE), options);
    for (const row of waiting.splice(0)) {
      const code = reader.read(row);
      if (code !== undefined) codes.push(code);
    }
    return reader;
  };
  for await (const portion of rows) {
    waiting.push(...portion.filter(({ values }) => values.some(isFilled)));
    if (waiting.length >= SAMPLE_SIZE) readWaiting();
    if (codes.length >= CHUNK_CODES) yield codes.splice(0, CHUNK_CODES);
  }
  if (!reader) refuseNone(waiting.length);
  readWaiting().end();
  while (codes.length > 0) yield codes.splice(0, CHUNK_CODES);
}
