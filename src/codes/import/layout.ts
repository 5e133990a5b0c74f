/** Works out from a text's first lines where its codes are, and refuses where that takes a guess. */
import { invalidInput, quote } from '../../errors';
import { likelyCells, NO_SEPARATOR } from './cells';
import { EXPONENT, refuseList } from './code-check';
import type { Line } from './decode';
import { beginsWithGtin, isCryptoCode } from './gs1-damage';
import { isUsualName, type Row, type Start, startByName, startByNumber } from './headings';
import { type ImportOptions, indexIn, isSameName, SEPARATORS } from './options';
import { shareSign } from './shape';
import { whichColumn } from './table';

interface Table {
  readonly separator: string;
  readonly width: number;
}

export interface Layout extends Table, Start {}

const ONE_COLUMN: Table = { separator: NO_SEPARATOR, width: 1 };

export function rowsOf(lines: readonly Line[], separator: string): Row[] {
  return lines.map(({ number, text }) => ({ place: `line ${number}`, cells: likelyCells(text, separator) }));
}

/** The separators that give most lines, or all below a title, the same number of cells. */
function findTables(lines: readonly Line[], separators: readonly string[]): Table[] {
  return separators.flatMap((separator) => {
    const widths = lines.map(({ text }) =>
      isCryptoCode(text) || EXPONENT.test(text) ? 1 : likelyCells(text, separator).length,
    );
    const count = (width: number): number => widths.filter((other) => other === width).length;
    const width = [...new Set(widths)].findLast(
      (one) =>
        one > 1 &&
        (2 * count(one) > widths.length ||
          (count(one) === widths.length - widths.indexOf(one) && count(one) > 1)),
    );
    return width === undefined || isPartOfSerials(lines, separator) ? [] : [{ separator, width }];
  });
}

/** GS1 codes of one length, with the sign in different places. */
function isPartOfSerials(lines: readonly Line[], separator: string): boolean {
  if (separator !== ',' && separator !== ';') return false;
  const texts = lines.map(({ text }) => text);
  return (
    texts.every((text) => beginsWithGtin(text) && text.length === texts[0]?.length) &&
    !shareSign(texts, separator)
  );
}

function chooseTable(lines: readonly Line[], tables: readonly Table[]): Table {
  const [table = ONE_COLUMN, other] = tables;
  if (!other || table.separator === '\t') return table;
  const [top = { number: 1, text: '' }] = lines;
  const inHeader = tables.filter(({ separator }) => top.text.includes(separator));
  const [only] = inHeader;
  if (only && inHeader.length === 1 && likelyCells(top.text, only.separator).some(isUsualName)) return only;
  throw refuseList(
    `line ${top.number}`,
    `both ${quote(table.separator)} and ${quote(other.separator)} could separate the columns. Name the column by its header, or set separator`,
  );
}

function byName(
  lines: readonly Line[],
  separators: readonly string[],
  options: ImportOptions,
): Layout | undefined {
  const name = String(options.column);
  for (const { text } of lines) {
    if (!text.toLowerCase().includes(name.trim().toLowerCase().split('"')[0] ?? '')) continue;
    for (const separator of [NO_SEPARATOR, ...separators]) {
      const cells = likelyCells(text, separator);
      if (!cells.some((cell) => isSameName(cell, name))) continue;
      const start = startByName(rowsOf(lines, separator), name, options);
      return start && { separator, width: cells.length, ...start };
    }
  }
  return undefined;
}

/** A column's number, unlike its name, does not show that the file has columns at all. */
function mayCutCodes(
  rows: readonly Row[],
  { separator, width, column, skipped, header }: Layout,
  { verbatim }: ImportOptions,
): boolean {
  if (width === 1 || separator === '\t' || header) return false;
  const lines = new Set(rows.slice(skipped).map(({ cells }) => cells.join(separator)));
  const values = new Set(rows.slice(skipped).map(({ cells }) => cells[column]));
  const isLoneGs1Code = lines.size === 1 && separator !== '|' && [...lines].every(beginsWithGtin);
  return verbatim === true || isLoneGs1Code || (values.size === 1 && lines.size > 1);
}

/** `declared` is the separator that the file itself names. */
export function findLayout(lines: readonly Line[], options: ImportOptions, declared?: string): Layout {
  const { column, verbatim } = options;
  const given = options.separator ? SEPARATORS[options.separator] : declared;
  const separators = given === undefined ? Object.values(SEPARATORS) : [given];
  const index = indexIn(column);
  const named = column !== undefined && index === undefined ? byName(lines, separators, options) : undefined;
  if (named) return named;

  const tables = verbatim && column === undefined ? [] : findTables(lines, separators);
  const table = index === undefined ? (tables[0] ?? ONE_COLUMN) : chooseTable(lines, tables);
  const rows = rowsOf(lines, table.separator);
  if (index === undefined && (column !== undefined || table.width > 1))
    throw whichColumn(rows, table.width, options);
  if (index !== undefined && index >= table.width)
    throw invalidInput(`column ${index + 1} does not exist: the file has ${table.width}.`);
  const layout = { ...table, ...startByNumber(rows, index ?? 0, table.width, options) };
  const [first] = rows.slice(layout.skipped);
  if (first && given === undefined && mayCutCodes(rows, layout, options))
    throw refuseList(
      first.place,
      `${quote(table.separator)} may separate columns or be part of the codes. Set separator, or leave column out and set verbatim if each line is one code`,
    );
  return layout;
}
