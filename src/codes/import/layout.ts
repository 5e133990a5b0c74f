/** Works out from a file's first lines where its codes are, and refuses where that takes a guess. */
import { parse } from 'csv-parse/sync';
import { listNames } from '../../actions/suggest';
import { invalidInput, quote } from '../../errors';
import { CSV_HEADER } from '../csv';
import { EXPONENT, refuseList } from './code-check';
import type { Line } from './decode';
import { countHeadings, isUsualName } from './headings';

export interface ImportOptions {
  /** A header's text, or a number counted from 1. */
  readonly column?: string | number;
  /** Every line is a code as it stands. */
  readonly verbatim?: boolean;
}

export interface Layout {
  /** The lines up to this one are headings. */
  readonly after: number;
  /** Absent where each line is one code. */
  readonly table?: { readonly delimiter: string; readonly width: number; readonly column: number };
}

const DELIMITERS = ['\t', ';', ','];
/** A whole GS1 code with its crypto tail, whose commas and quotes are therefore its own. */
const CRYPTO_CODE = /^\x1d?01\d{14}21[^\x1d]{1,20}\x1d(93.{4}|91.{4}\x1d92(.{44}|.{88}))$/;

/** Nothing, if the line is not CSV. */
export function cellsOf(text: string, delimiter: string): string[] | undefined {
  if (!text.includes('"')) return text.split(delimiter);
  try {
    return parse(text, { delimiter })[0];
  } catch {
    return undefined;
  }
}

/** A one-column file from a spreadsheet has quotes around some codes. */
export function unquoted(text: string): string {
  return /^"(?:[^"]|"")*"$/.test(text.slice(0, 2000)) ? text.slice(1, -1).replaceAll('""', '"') : text;
}

/** The delimiter that gives most lines the same number of cells, if one does. */
function findTables(lines: readonly Line[]): { delimiter: string; width: number }[] {
  return DELIMITERS.flatMap((delimiter) => {
    const widths = lines.map(({ text }) =>
      CRYPTO_CODE.test(text) || EXPONENT.test(text) ? 1 : (cellsOf(text, delimiter)?.length ?? 1),
    );
    const count = (width: number): number => widths.filter((other) => other === width).length;
    const width = widths.findLast(
      (one) =>
        one > 1 &&
        (2 * count(one) > widths.length ||
          (count(one) === widths.length - widths.indexOf(one) && count(one) > 1)),
    );
    return width === undefined ? [] : [{ delimiter, width }];
  });
}

function byName(lines: readonly Line[], name: string): Layout | undefined {
  const isWanted = (cell: string): boolean => cell.trim().toLowerCase() === name.trim().toLowerCase();
  for (const { number, text } of lines) {
    if (isWanted(unquoted(text))) return { after: number };
    for (const delimiter of DELIMITERS) {
      const cells = cellsOf(text, delimiter) ?? [];
      const column = cells.findIndex(isWanted);
      if (column < 0) continue;
      if (cells.findLastIndex(isWanted) === column)
        return { after: number, table: { delimiter, width: cells.length, column } };
      throw refuseList(
        `line ${number}`,
        `several columns are named ${quote(name)}. Give the column's number`,
      );
    }
  }
  return undefined;
}

function byNumber(lines: readonly Line[], column: number): Layout {
  const [table, other] = findTables(lines);
  if (!table && column === 0) return asList(lines, true);
  if (!table || column >= table.width)
    throw invalidInput(`column ${column + 1} does not exist: the file has ${table?.width ?? 1}.`);
  if (other && table.delimiter !== '\t') {
    throw refuseList(
      `line ${lines[0]?.number ?? 1}`,
      'both commas and semicolons could separate the columns. Name the column by its header',
    );
  }
  const rows = lines.map(({ number, text }) => ({ number, cells: cellsOf(text, table.delimiter) ?? [] }));
  // A title has fewer cells, or is padded with empty ones.
  const first = rows.findIndex(({ cells }) => cells.length === table.width && cells[column] !== '');
  const body = rows.slice(Math.max(first, 0));
  const named = body
    .slice(0, 3)
    .findIndex(({ cells }) => cells.some(isUsualName) && !/^\d/.test(cells[column] ?? ''));
  const headings = named === 0 ? 1 : countHeadings(body.map(({ cells }) => cells[column] ?? ''));
  return { after: body[headings - 1]?.number ?? (body[0]?.number ?? 1) - 1, table: { ...table, column } };
}

function asList(lines: readonly Line[], mayHaveHeader: boolean): Layout {
  const last = lines[countHeadings(lines.map(({ text }) => unquoted(text))) - 1];
  if (!last || mayHaveHeader || isUsualName(unquoted(last.text))) return { after: last?.number ?? 0 };
  throw refuseList(
    `line ${last.number}`,
    `${quote(last.text)} may be a heading or a code. Give it as the column if it is a heading; otherwise set verbatim`,
  );
}

export function findLayout(sample: readonly Line[], { column, verbatim }: ImportOptions): Layout {
  if (verbatim) return { after: 0 };
  if (sample[0]?.text === CSV_HEADER)
    throw refuseList('line 1', "this is a ledger's export, and its used codes would become free again");
  const hint = /^sep=.$/.test(sample[0]?.text ?? '') ? 1 : 0;
  const lines = sample.slice(hint);
  const skipHint = (layout: Layout): Layout => ({ ...layout, after: Math.max(layout.after, hint) });
  if (/^[1-9]\d{0,3}$/.test(String(column))) return skipHint(byNumber(lines, Number(column) - 1));
  const named = column === undefined ? undefined : byName(lines, String(column));
  if (named) return named;

  const [table] = findTables(lines);
  const top =
    lines.find(
      ({ text }) => !table || cellsOf(text, table.delimiter)?.filter(Boolean).length === table.width,
    ) ?? lines[0];
  const found = listNames((cellsOf(top?.text ?? '', table?.delimiter ?? '\t') ?? []).map(quote));
  const place = `line ${top?.number ?? 1}`;
  if (column !== undefined)
    throw refuseList(place, `no column is named ${quote(String(column))}. It has ${found}`);
  if (!table) return skipHint(asList(lines, false));
  throw refuseList(
    place,
    `this looks like ${table.width} columns (${found}). Name one in msg.column, or set verbatim if each line is one code`,
  );
}
