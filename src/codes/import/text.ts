/** The codes of a text: one a line, a column of a table, or a JSON list. */
import { quote } from '../../errors';
import { cellsOf, NO_SEPARATOR, quotingOf } from './cells';
import { refuseList } from './code-check';
import { type Line, linesOf } from './decode';
import { Inspection, SAMPLE_SIZE } from './inspection';
import { isJsonList, itemsOf } from './json';
import { findLayout, rowsOf } from './layout';
import { codesInList } from './list';
import { isRule } from './not-codes';
import { type ImportOptions, indexIn } from './options';
import { isExportLine, OWN_EXPORT } from './own-export';
import { rowTest } from './table';

function* linesAfter(text: string, after: number): Generator<Line> {
  for (const line of linesOf(text)) if (line.number > after) yield line;
}

/** Says so at once, since a layout found in one of these would give a misleading cause. */
function refuseOtherFormats(text: string, lines: readonly Line[], { verbatim }: ImportOptions): void {
  const exported = lines.find((line) => isExportLine(line.text));
  if (exported) throw refuseList(`line ${exported.number}`, OWN_EXPORT);
  const [first] = lines;
  if (verbatim || !first) return;
  const [head, tail] = [first.text.trim(), text.slice(-200).trim()];
  const isMarkup = /^<[?!\w]/.test(head) && /(<\/[\w:.-]+|["'\s]\/)>$/.test(tail);
  if (isMarkup || /^\{\s*("[^"]*"\s*:|$)/.test(head))
    throw refuseList(
      `line ${first.number}`,
      `this is ${isMarkup ? 'XML or HTML' : 'JSON, but not a list'}. Send the codes as CSV or a list, or set verbatim if each line is one code`,
    );
}

function* codesInLines(text: string, options: ImportOptions): Generator<string> {
  const lines: Line[] = [];
  for (const line of linesOf(text)) if (lines.push(line) === SAMPLE_SIZE) break;
  if (lines.length === 0) return;
  refuseOtherFormats(text, lines, options);
  const isLiteral = options.verbatim === true && options.column === undefined;
  const declared = isLiteral ? undefined : /^"?sep=(.)"?$/.exec(lines[0]?.text ?? '')?.[1];
  const hint = declared === undefined ? undefined : lines.shift();
  const rule = options.verbatim
    ? undefined
    : lines.find((line, at) => at < 4 && /[+|\s]/.test(line.text) && isRule(line.text));
  if (rule)
    throw refuseList(`line ${rule.number}`, `${quote(rule.text)} is a table's rule. Export the codes as CSV`);

  const layout = findLayout(lines, options, declared);
  const { separator, width, column, skipped } = layout;
  const after = (lines[skipped - 1] ?? hint)?.number ?? 0;
  const quoting = isLiteral || !text.includes('"') ? 'raw' : quotingOf(linesAfter(text, after), separator);
  const rows = rowsOf(lines, separator);
  const whyNoCode = rowTest(rows, layout, options);
  const sample = rows.slice(skipped).map(({ cells }) => cells[column] ?? '');
  // Under a named header with one column, a bar in all codes is theirs. A comma would have been quoted.
  const isNamed = options.column !== undefined && indexIn(options.column) === undefined;
  const areCells = separator !== NO_SEPARATOR || (isNamed && sample.every((code) => code.includes('|')));
  const inspection = new Inspection(sample, options, (number) => `line ${number}`);

  for (const line of linesAfter(text, after)) {
    if (separator === '|' && /^[\s|]+$/.test(line.text)) continue;
    const cells = cellsOf(line, separator, quoting, column);
    const problem =
      cells.length === width ? whyNoCode(cells) : otherWidth(line, cells.length, width, separator);
    if (problem) throw refuseList(`line ${line.number}`, problem);
    const code = cells[column] ?? '';
    yield inspection.pass(code, line.number, areCells || code !== line.text);
  }
  inspection.endFile();
}

function otherWidth({ text }: Line, found: number, width: number, separator: string): string {
  const remedy =
    found > width
      ? `A value with a ${quote(separator)} in it needs quotes`
      : `Complete or remove ${quote(text)}`;
  return `it has ${found} ${found === 1 ? 'column' : 'columns'}, and not ${width}. ${remedy}`;
}

export function codesInText(text: string, options: ImportOptions): Iterable<string> {
  return isJsonList(text) ? codesInList(itemsOf(text), options) : codesInLines(text, options);
}
