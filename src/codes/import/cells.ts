/** Splits lines into cells, and tells whether a file's quotes are those of CSV or part of its values. */
import { parse } from 'csv-parse/sync';
import { quote } from '../../errors';
import { refuseList } from './code-check';
import type { Line } from './decode';

/** Stands for the separator of a file with one column, since no line holds it. */
export const NO_SEPARATOR = '\n';

/** Programs write files with these separators with or without CSV's quoting. */
const MAY_BE_RAW = ['\t', '|', NO_SEPARATOR];

export type Quoting = 'csv' | 'raw' | 'mixed';

const isQuoted = (cell: string): boolean =>
  cell.length > 1 &&
  cell.startsWith('"') &&
  cell.endsWith('"') &&
  !cell.slice(1, -1).replaceAll('""', '').includes('"');
const unquoted = (cell: string): string =>
  cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell;

function csvCells(text: string, separator: string): string[] | undefined {
  const parts = text.split(separator);
  if (!text.includes('"')) return parts;
  // The parser takes long to set up, so it gets only the lines that may have a separator within quotes.
  const odd = parts.find((part) => part.includes('"') && !isQuoted(part));
  if (odd === undefined) return parts.map(unquoted);
  if (!odd.startsWith('"') || parts.length === 1) return undefined;
  try {
    return parse(text, { delimiter: separator })[0];
  } catch {
    return undefined;
  }
}

/** The likeliest reading, for finding the layout. */
export function likelyCells(text: string, separator: string): string[] {
  return csvCells(text, separator) ?? text.split(separator);
}

/** Decided by all lines, since the one that tells may be the last. */
export function quotingOf(lines: Iterable<Line>, separator: string): Quoting {
  if (!MAY_BE_RAW.includes(separator)) return 'csv';
  const count = { quoted: 0, bare: 0, opening: 0, closing: 0 };
  for (const { text } of lines) {
    if (!text.includes('"')) continue;
    const parts = text.split(separator).filter((part) => part.includes('"'));
    const single = parts.length === 1 ? (parts[0] ?? '') : '';
    if (parts.some(isQuoted) || csvCells(text, separator)) count.quoted++;
    else if (isQuoted(`${single}"`) && single !== '') count.opening++;
    else if (isQuoted(`"${single}`) && count.opening > count.closing) count.closing++;
    else count.bare++;
  }
  const { quoted, bare, opening, closing } = count;
  // Quotes that only ever open and close may be those of a value that runs over several lines.
  if (bare === 0 && (closing > 0 || opening === 0)) return 'csv';
  return bare >= quoted ? 'raw' : 'mixed';
}

export function cellsOf(
  { number, text }: Line,
  separator: string,
  quoting: Quoting,
  column: number,
): string[] {
  const cells = quoting === 'csv' ? csvCells(text, separator) : text.split(separator);
  if (!cells)
    throw refuseList(
      `line ${number}`,
      'its quotes are not those of CSV, or a value runs over several lines. Mend it, or set verbatim if each line is one code',
    );
  if (quoting === 'mixed' && cells[column]?.startsWith('"'))
    throw refuseList(
      `line ${number}`,
      `the quotes of ${quote(cells[column])} may be part of the code or not, since the file uses them both ways. Mend it, or set verbatim if each line is one code`,
    );
  return cells;
}
