/**
 * The workbook reader gives errors and formulas without a result as empty cells, and tells nothing of formats or hidden
 * rows. So such cells are replaced beforehand by a mark that says what is wrong with them.
 */
import { AS_TEXT } from '../code-check';
import { damaged } from './zip';

const PROBLEMS = {
  error: `the cell holds an error. ${AS_TEXT}`,
  uncomputed: 'the cell holds a formula without a result. Paste the codes as values',
  formula: 'the cell holds a formula. Paste the codes as values, or set verbatim to take the stored results',
  format: `the cell is a date, or has a format that shows something else than it holds. ${AS_TEXT}`,
  hidden: 'the row is hidden. Delete or show it, or set verbatim to take hidden rows too',
};
type Problem = keyof typeof PROBLEMS;

/** No text in XML can hold this character. */
const MARK = '\uFFFF';
const PIECE_BYTES = 256 * 1024;
const MAX_PIECE_BYTES = 8 * 1024 * 1024;
const MAX_ROWS = 1_048_576;
const BUILT_IN_FORMATS = { 0: 'General', 1: '0', 49: '@' };
const ROW_OR_CELL = /<(?:\w+:)?row(\s[^<>]*)?>|<((?:\w+:)?c)(\s[^<>]*?)?(?:\/>|>(.*?)<\/\2>)/gs;

const attribute = (name: string): ((tag: string) => string | undefined) => {
  const pattern = new RegExp(String.raw`\s${name}\s*=\s*(["'])(.*?)\1`);
  return (tag) => pattern.exec(tag)?.[2];
};
const addressOf = attribute('r');
const typeOf = attribute('t');
const styleOf = attribute('s');
const hiddenOf = attribute('hidden');
const formatIdOf = attribute('numFmtId');
const formatCodeOf = attribute('formatCode');

export function problemOfMark(cell: string): string | undefined {
  if (!cell.startsWith(MARK)) return undefined;
  return Object.entries(PROBLEMS).find(([name]) => cell === MARK + name)?.[1];
}

/** The number format of each style. */
export function formatsIn(styles: string): string[] {
  const codes = new Map<string | undefined, string | undefined>(Object.entries(BUILT_IN_FORMATS));
  const declared = /<(?:\w+:)?numFmts\b.*?numFmts>/s.exec(styles)?.[0] ?? '';
  for (const [tag] of declared.matchAll(/<(?:\w+:)?numFmt\s[^<]*/g))
    codes.set(formatIdOf(tag), formatCodeOf(tag)?.replaceAll('&quot;', '"'));
  const used = /<(?:\w+:)?cellXfs\b.*?cellXfs>/s.exec(styles)?.[0] ?? '';
  return Array.from(
    used.matchAll(/<(?:\w+:)?xf\b[^<]*/g),
    ([tag]) => codes.get(formatIdOf(tag) ?? '0') ?? 'other',
  );
}

function showsAsStored(format: string, type: string, value: string): boolean {
  if (type === 'd' || type === 'b') return false;
  if (type !== 'n') return !format.includes('@') || /(^|;)(_.)*@(_.)*$/.test(format);
  return (
    /^(general|@|#)$/i.test(format) || (/^0+$/.test(format) && format.length <= String(Number(value)).length)
  );
}

/** Cut between rows, so that no piece is large for the heap. */
function* piecesOf(xml: Buffer): Generator<string> {
  const prefix = /<(\w+:)?worksheet\b/.exec(xml.toString('latin1', 0, 2000))?.[1] ?? '';
  for (let start = 0; start < xml.length;) {
    const found = xml.indexOf(`<${prefix}row `, start + PIECE_BYTES, 'latin1');
    const end = found < 0 ? xml.length : found;
    if (end - start > MAX_PIECE_BYTES) throw damaged('a row is too large');
    yield xml.toString('latin1', start, end);
    start = end;
  }
}

export function withMarks(sheet: Buffer, formats: readonly string[], verbatim: boolean): Buffer[] {
  let isHidden = false;
  const problemOf = (attributes: string, content: string): Problem | undefined => {
    const type = typeOf(attributes) ?? 'n';
    const value = /<(?:\w+:)?(?:v|t)\b[^<>]*>([^<]+)/.exec(content)?.[1];
    const isFormula = /<(?:\w+:)?f\b/.test(content);
    if (type === 'e') return 'error';
    if (value === undefined) return isFormula ? 'uncomputed' : undefined;
    if (!showsAsStored(formats[Number(styleOf(attributes) ?? 0)] ?? 'General', type, value)) return 'format';
    if (verbatim) return undefined;
    return isFormula ? 'formula' : isHidden ? 'hidden' : undefined;
  };
  const replace = (
    whole: string,
    row?: string,
    cell?: string,
    attributes?: string,
    content?: string,
  ): string => {
    const address = addressOf(row ?? attributes ?? '');
    // The reader fills every gap before a cell.
    if (address !== undefined && !(Number(address.replace(/^[A-Z]{1,3}/, '')) <= MAX_ROWS))
      throw damaged('a cell is outside the sheet');
    if (cell === undefined) isHidden = /^(1|true)$/.test(hiddenOf(row ?? '') ?? '');
    const problem = content && problemOf(attributes ?? '', content);
    return problem ? `<c r="${address ?? ''}" t="str"><v>_xFFFF_${problem}</v></c>` : whole;
  };
  return Array.from(piecesOf(sheet), (piece) => Buffer.from(piece.replace(ROW_OR_CELL, replace), 'latin1'));
}
