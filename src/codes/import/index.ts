import { show } from '../../actions/check';
import { invalidInput, quote } from '../../errors';
import { flawOf, haveLostDigits, LOST_DIGITS, refuseList } from './code-check';
import { type Line, linesOf, toText } from './decode';
import { cellsOf, findLayout, type ImportOptions, type Layout, unquoted } from './layout';

export type { ImportOptions };

export const MAX_IMPORT_CODES = 10_000_000;
const CHUNK = 2500;
const SAMPLE_LINES = 200;

function cellIn({ number, text }: Line, { delimiter, width, column }: NonNullable<Layout['table']>): string {
  const cells = cellsOf(text, delimiter);
  if (cells?.length === width) return cells[column] ?? '';
  throw refuseList(
    `line ${number}`,
    cells
      ? `it has ${cells.length} columns, and not ${width}. A value with a ${quote(delimiter)} in it needs quotes`
      : 'its quotes are not those of CSV, or a value runs over several lines',
  );
}

function* codesInFile(file: string | Buffer, options: ImportOptions): Generator<string> {
  const text = toText(file);
  const sample: Line[] = [];
  for (const line of linesOf(text)) if (sample.push(line) === SAMPLE_LINES) break;
  const { after, table } = findLayout(sample, options);
  // A bare quote anywhere shows that the file was not written as CSV.
  const isQuoted =
    !options.verbatim && !sample.some((line) => line.text.includes('"') && unquoted(line.text) === line.text);
  const read = (line: Line): string =>
    table ? cellIn(line, table) : isQuoted ? unquoted(line.text) : line.text;
  const header = sample.find(({ number }) => number === after)?.text;
  if (!options.verbatim && haveLostDigits(sample.filter(({ number }) => number > after).map(read)))
    throw refuseList(`line ${after + 1}`, LOST_DIGITS);

  for (const line of linesOf(text)) {
    if (line.number <= after) continue;
    const code = read(line);
    const flaw = flawOf(code) ?? (options.verbatim ? undefined : doubtOf(code, line.text === header));
    if (flaw) throw refuseList(`line ${line.number}`, flaw);
    yield code;
  }
}

function doubtOf(code: string, isHeader: boolean): string | undefined {
  if (isHeader) return 'the header comes again. Import each file by itself';
  if (code.includes('\t'))
    return `${quote(code)} has a tab, so it may be several columns. Name one in msg.column`;
  if (code === code.trim()) return undefined;
  return `${quote(code)} has a space at its edge. Remove it, or set verbatim if it belongs to the code`;
}

function* codesInList(list: readonly unknown[]): Generator<string> {
  for (const [at, code] of list.entries()) {
    if (typeof code !== 'string')
      throw refuseList(
        `codes[${at}]`,
        `it is ${show(code)}. Send codes as text, since a number loses zeros and digits`,
      );
    const flaw = flawOf(code);
    if (flaw) throw refuseList(`codes[${at}]`, flaw);
    yield code;
  }
}

export function* inChunks(codes: Iterable<string>): Generator<string[]> {
  let chunk: string[] = [];
  let count = 0;
  for (const code of codes) {
    if (++count > MAX_IMPORT_CODES)
      throw invalidInput(`there are more than ${MAX_IMPORT_CODES} codes. Add them in parts.`);
    if (chunk.push(code) < CHUNK) continue;
    yield chunk;
    chunk = [];
  }
  if (count === 0) throw invalidInput('there is no code in it.');
  if (chunk.length > 0) yield chunk;
}

/** The codes of a list or a file. Throws `INVALID_INPUT`, with line and cause, on reaching one that is wrong. */
export function readCodes(
  given: string | Buffer | readonly unknown[],
  options: ImportOptions,
): Iterable<string> {
  return typeof given === 'string' || Buffer.isBuffer(given)
    ? codesInFile(given, options)
    : codesInList(given);
}
