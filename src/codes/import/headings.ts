/** Tells a title or a header from the codes below it. A row is dropped only on evidence. */
import { quote } from '../../errors';
import { refuseList } from './code-check';
import { type ImportOptions, isSameName } from './options';
import { isLabel, isProse, isShapedLike, standsOut } from './shape';

export interface Row {
  /** Such as `line 3`. */
  readonly place: string;
  readonly cells: readonly string[];
}

export interface Start {
  /** How many of the first rows are no codes. */
  readonly skipped: number;
  readonly column: number;
  readonly header?: readonly string[];
}

const MAX_HEADINGS = 10;

const USUAL_NAME =
  /^((bar|qr|gs1|unique|product|serial|serien)[ _-]?)?(codes?|serials?|numbers?|num|n[or]\.?|nummern?|data ?matrix|s\/?n|u?id|epc|gtin|sscc|sgtin|ean-?13|dmc|qr|cis|км|киз|код)$/i;
const NAME_PART =
  /code|serial|serien|number|nummer|numero|kennung|token|ident|voucher|column|spalte|unnamed|(^|[\s_.-])(id|uid|sn|no|nr|key|value|field|col|ean|gtin|sscc|url|link)\d?($|[\s_.-])/i;

export function isUsualName(cell: string): boolean {
  return USUAL_NAME.test(cell.trim());
}

const hasDigit = (text: string): boolean => /\d/.test(text);
const sharesStart = (text: string, codes: readonly string[]): boolean =>
  codes.some((code) => code.slice(0, 3).toLowerCase() === text.slice(0, 3).toLowerCase());

/** The first of these may be a heading, so it cannot be taken for a code. */
export function mayBeginWithHeading(cells: readonly string[]): boolean {
  const [first = '', ...rest] = cells;
  if (isUsualName(first) && (first.length > 3 || !isShapedLike(first, rest))) return true;
  if (rest.length > 0 && NAME_PART.test(first) && /^\D{3,}\d?$/.test(first) && !sharesStart(first, rest))
    if (/[a-z]{3}|[A-Z]{3}/.test(first) && (first.length > 3 || !isShapedLike(first, rest))) return true;
  // Codes outnumber their headings.
  for (let count = 1; count <= Math.min(MAX_HEADINGS, cells.length / 2); count++) {
    const codes = cells.slice(count);
    if (cells.slice(0, count).every((cell) => standsOut(cell, codes))) return true;
  }
  return false;
}

const cellsIn = (rows: readonly Row[], column: number): string[] =>
  rows.map(({ cells }) => cells[column] ?? '');

/** Whether the row's other cells show it to be a header, or to be data. Nothing, if they do not tell. */
function othersAreNames({ cells }: Row, below: readonly Row[], column: number): boolean | undefined {
  const others = cells.flatMap((name, at) => (at === column ? [] : [{ name, values: cellsIn(below, at) }]));
  if (others.some(({ name, values }) => /^[\p{L} _.]+$/u.test(name) && values.every(hasDigit))) return true;
  return others.some(({ name, values }) => name !== '' && values.includes(name)) ? false : undefined;
}

/** A name that is unlike the codes, and either has other names beside it, or is written as only words are. */
function isEvidentHeader(row: Row, below: readonly Row[], column: number): boolean {
  const cell = row.cells[column] ?? '';
  const codes = cellsIn(below, column);
  if (codes.length === 0 || isShapedLike(cell, codes) || sharesStart(cell, codes)) return false;
  const hasOwnLength = codes.every(({ length }) => length !== cell.length);
  const hasNamePart = NAME_PART.test(cell);
  const besideNames = othersAreNames(row, below, column);
  if (besideNames) {
    if (!hasDigit(cell) && hasOwnLength && row.cells.some((name) => isUsualName(name) && !/^no$/i.test(name)))
      return true;
    return hasNamePart || ((isLabel(cell) || isProse(cell)) && standsOut(cell, codes));
  }
  if (besideNames === false || !isLabel(cell) || !codes.every(hasDigit) || !standsOut(cell, codes))
    return false;
  if (hasNamePart) return true;
  const all = codes.join('');
  const areUniform = codes.every(({ length }) => length === codes[0]?.length) || !/\p{Ll}/u.test(all);
  const isWrittenAsWord = /[a-z]{3}|[\s_]|[^\0-\x7f]/.test(cell) || (/[G-Z]/.test(cell) && !/\D/.test(all));
  return hasOwnLength && areUniform && isWrittenAsWord;
}

function isTitle({ cells }: Row, codes: readonly string[]): boolean {
  const [text = '', other] = cells.filter((cell) => cell !== '');
  if (other !== undefined || !isProse(text) || !standsOut(text, codes)) return false;
  if (!/\p{Ll}{3}/u.test(text) && /\D/.test(codes.join(''))) return false;
  const [firstWord = ''] = text.split(/[\s,;|]/);
  return !hasDigit(firstWord) && !isShapedLike(firstWord, codes) && !sharesStart(text, codes);
}

function looksLikeData({ cells }: Row, below: readonly Row[], column: number): boolean {
  const cell = cells[column] ?? '';
  const codes = cellsIn(below, column);
  const hasSigns = (text: string): boolean => /[^\p{L}\d]/u.test(text);
  const isNear = (code: string): boolean =>
    Math.abs(code.length - cell.length) <= 2 && hasSigns(code) === hasSigns(cell);
  if (!isShapedLike(cell, codes) && !(hasDigit(cell) && !isProse(cell) && codes.some(isNear))) return false;
  // In `Order;4711`, the label shows that the number is no code.
  return !cells.some((other, at) => at < column && isLabel(other) && cellsIn(below, at).every(hasDigit));
}

/** `header` may be left over from another file, or be another node's property. */
export function refuseCodeAsHeader(
  place: string,
  cell: string,
  codes: readonly string[],
  { verbatim }: ImportOptions,
): void {
  if (verbatim || !hasDigit(cell) || isUsualName(cell) || !isShapedLike(cell, codes)) return;
  throw refuseList(
    place,
    `${quote(cell)} looks like a code, but header is true. Leave header out, or remove it if it is a heading`,
  );
}

function belowHeader(rows: readonly Row[], at: number, column: number, { header }: ImportOptions): Start {
  const below = rows.slice(at + 1);
  const code = header ? undefined : rows.slice(0, at).find((row) => looksLikeData(row, below, column));
  if (!code) return { skipped: at + 1, column, header: rows[at]?.cells };
  throw refuseList(
    code.place,
    `${quote(code.cells[column] ?? '')} looks like a code, but is above the header in ${rows[at]?.place ?? ''}. Remove one of them, or set header to true if it is a title`,
  );
}

/** Nothing, if no cell has that name. */
export function startByName(rows: readonly Row[], name: string, options: ImportOptions): Start | undefined {
  const isWanted = (cell: string): boolean => isSameName(cell, name);
  const at = rows.findIndex(({ cells }) => cells.some(isWanted));
  const row = rows[at];
  if (!row) return undefined;
  if (options.header === false)
    throw refuseList(
      row.place,
      `${quote(name)} names a column, but header is false. Give the column's number`,
    );
  const column = row.cells.findIndex(isWanted);
  if (row.cells.findLastIndex(isWanted) === column) return belowHeader(rows, at, column, options);
  throw refuseList(row.place, `several columns are named ${quote(name)}. Give the column's number`);
}

export function startByNumber(
  rows: readonly Row[],
  column: number,
  width: number,
  options: ImportOptions,
): Start {
  const { header, verbatim } = options;
  const isChosen = options.column !== undefined;
  if (!(header ?? (isChosen || !verbatim))) return { skipped: 0, column };
  const top = rows.slice(0, MAX_HEADINGS);
  const codesFrom = (at: number): string[] => cellsIn(rows.slice(at), column);
  const isFull = ({ cells }: Row): boolean => cells.length === width && cells[column] !== '';
  const isNamed = (cell: string, at: number): boolean =>
    isUsualName(cell) && (cell.length > 3 || !isShapedLike(cell, codesFrom(at + 1)));

  let at = top.findIndex((row, index) => isFull(row) && isNamed(row.cells[column] ?? '', index));
  if (at < 0 && (isChosen || header))
    at = top.findIndex((row, index) => isFull(row) && isEvidentHeader(row, rows.slice(index + 1), column));
  if (header && (at < 0 || top.slice(0, at).some((row) => looksLikeData(row, rows.slice(at + 1), column))))
    at = top.findIndex(isFull);
  const row = rows[at];
  if (header && row) refuseCodeAsHeader(row.place, row.cells[column] ?? '', codesFrom(at + 1), options);
  if (row) return belowHeader(rows, at, column, options);
  const last = top.findLastIndex(
    (_, index) => isChosen && top.slice(0, index + 1).every((row) => isTitle(row, codesFrom(index + 1))),
  );
  return { skipped: last + 1, column };
}
