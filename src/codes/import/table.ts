/** What holds for the rows of any table, in a text file or in a workbook. */
import { listNames } from '../../actions/suggest';
import { type MarklineError, quote } from '../../errors';
import { refuseList } from './code-check';
import type { Row, Start } from './headings';
import { isTotal } from './not-codes';
import type { ImportOptions } from './options';
import { isExportLine, OWN_EXPORT, usedCodeTest } from './own-export';

export function refuseExport(rows: readonly Row[]): void {
  const row = rows.find(({ cells }) => isExportLine(cells.join()));
  if (row) throw refuseList(row.place, OWN_EXPORT);
}

/** For a table in which the column is not named, or not found. */
export function whichColumn(rows: readonly Row[], width: number, { column }: ImportOptions): MarklineError {
  const top = rows.find(({ cells }) => cells.filter(Boolean).length === width) ?? rows[0];
  const found = listNames((top?.cells ?? []).map(quote));
  return refuseList(
    top?.place ?? 'line 1',
    column === undefined
      ? `this looks like ${width} columns (${found}). Name one in msg.column, or set verbatim if each line is one code`
      : `no column is named ${quote(String(column))}. It has ${found}`,
  );
}

/** Gives a test that says why a row below the header holds no code, if that is so. */
export function rowTest(
  sample: readonly Row[],
  { skipped, column, header }: Start,
  { verbatim }: ImportOptions,
): (cells: readonly string[]) => string | undefined {
  const isUsed = usedCodeTest(header);
  const totalIn = (cells: readonly string[]): string | undefined =>
    cells.find((cell, at) => at !== column && isTotal(cell) && (at < column || !cell.includes(' ')));
  // A product may be called Total too.
  const seeksTotals = !verbatim && totalIn(sample[skipped]?.cells ?? []) === undefined;
  return (cells) => {
    const code = cells[column] ?? '';
    if (isUsed(cells)) return OWN_EXPORT;
    if (code === header?.[column] && cells.every((cell, at) => cell === header[at]))
      return 'the header comes again. Import each file by itself';
    const total = seeksTotals && /^[\d.,' ]{1,10}$/.test(code) ? totalIn(cells) : undefined;
    return (
      total &&
      `${quote(total)} looks like a total. Remove the row, or set verbatim if ${quote(code)} is a code`
    );
  };
}
