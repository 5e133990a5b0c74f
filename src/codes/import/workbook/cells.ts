/**
 * Prepares cells for the workbook reader. That gives errors and formulas without a result as empty cells, and tells
 * nothing of formats or hidden rows, so such a cell is replaced by a mark that says what is wrong with it.
 */
import { AS_TEXT } from '../code-check';
import type { SharedStrings } from './strings';
import { attribute, element } from './tags';

const PROBLEMS = {
  error: `the cell holds an error. ${AS_TEXT}`,
  uncomputed: 'the cell holds a formula without a result. Paste the codes as values',
  formula: 'the cell holds a formula. Paste the codes as values, or set verbatim to take the stored results',
  format: `the cell is a date, or has a format that shows something else than it holds. ${AS_TEXT}`,
  hidden: 'the row is hidden. Delete or show it, or set verbatim to take hidden rows too',
  long: 'the text in the cell is too long for a code',
};
type Problem = keyof typeof PROBLEMS;

export interface CellContext {
  readonly strings: SharedStrings;
  /** The number format of each style. */
  readonly formats: readonly string[];
  readonly verbatim: boolean;
}

/** No text in XML can hold this character. */
const MARK = '\uFFFF';
const MAX_TEXT_BYTES = 8192;
const BUILT_IN_FORMATS = { 0: 'General', 1: '0', 49: '@' };

const typeOf = attribute('t');
const styleOf = attribute('s');
const formatIdOf = attribute('numFmtId');
const formatCodeOf = attribute('formatCode');

export function problemOfMark(cell: string): string | undefined {
  if (!cell.startsWith(MARK)) return undefined;
  return Object.entries(PROBLEMS).find(([name]) => cell === MARK + name)?.[1];
}

export function formatsIn(styles: string): string[] {
  const codes = new Map<string | undefined, string | undefined>(Object.entries(BUILT_IN_FORMATS));
  const contentOf = (name: string): string => element(name).exec(styles)?.[2] ?? '';
  for (const [tag] of contentOf('numFmts').matchAll(/<(?:\w+:)?numFmt\s[^<]*/g))
    codes.set(formatIdOf(tag), formatCodeOf(tag)?.replaceAll('&quot;', '"'));
  return Array.from(
    contentOf('cellXfs').matchAll(/<(?:\w+:)?xf\b[^<]*/g),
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

const marked = (problem: Problem): [string, string] => ['str', `<v>_xFFFF_${problem}</v>`];

/** The type and content of a cell that needs no other part of the workbook. Nothing, if it is empty. */
export function standalone(
  attributes: string,
  content: string,
  isHidden: boolean,
  { strings, formats, verbatim }: CellContext,
): [type: string, content: string] | undefined {
  const type = typeOf(attributes) ?? 'n';
  const value = /<(?:\w+:)?(?:v|t)(?:\s[^<>]*)?>([^<]+)/.exec(content)?.[1];
  const isFormula = /<(?:\w+:)?f\b/.test(content);
  if (type === 'e') return marked('error');
  if (value === undefined) return isFormula ? marked('uncomputed') : undefined;
  if (!showsAsStored(formats[Number(styleOf(attributes) ?? 0)] ?? 'General', type, value))
    return marked('format');
  if (!verbatim && (isFormula || isHidden)) return marked(isFormula ? 'formula' : 'hidden');
  if (type !== 's') return [type, content];
  const text = strings.at(Number(value));
  return text.length > MAX_TEXT_BYTES ? marked('long') : ['inlineStr', `<is>${text.toString('latin1')}</is>`];
}
