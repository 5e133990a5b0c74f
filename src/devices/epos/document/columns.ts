/** Text measured in character cells: wrapping and columns. */
import * as v from 'valibot';
import { isList, isPlainObject, show } from '../../../actions/check';
import { flag, wholeNumber } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { readFields } from './items';
import type { ReadText } from './text';
import { alignField } from './vocabulary';

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;
const MAX_CELLS = 16;

/** In dots. Font B has 9 on some models and 10 on others; a row that allows for 10 fits both. */
export function characterWidth(font?: string): number {
  return font === 'font_b' ? 10 : font === 'font_c' ? 9 : 12;
}

export function cellsOf(text: string): number {
  if (/^[\x20-\x7e]*$/.test(text)) return text.length;
  let cells = 0;
  for (const character of text) cells += /\p{Mn}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return cells;
}

/** Breaks at spaces, and inside a word only when that alone is too long. Leading spaces are kept. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const paragraph of text.replaceAll('\t', ' ').split('\n')) {
    let line = '';
    for (const word of paragraph.match(/ *[^ ]+/g) ?? []) {
      const fits = cellsOf(line + word) <= width;
      if (!fits && line !== '') lines.push(line);
      if (!fits) line = '';
      for (const character of fits ? [word] : word.trimStart()) {
        if (line !== '' && cellsOf(line + character) > width) {
          lines.push(line);
          line = '';
        }
        line += character;
      }
    }
    lines.push(line);
  }
  return lines;
}

/** The spaces that go before and after text to fill a width. */
export function margins(text: string, width: number, align = 'left'): [before: string, after: string] {
  const spare = Math.max(0, width - cellsOf(text));
  const before = align === 'right' ? spare : align === 'center' ? Math.floor(spare / 2) : 0;
  return [' '.repeat(before), ' '.repeat(spare - before)];
}

const CELL_FIELDS = {
  text: v.unknown(),
  align: alignField,
  chars: v.optional(wholeNumber(1, 255)),
  em: v.optional(flag),
  ul: v.optional(flag),
  reverse: v.optional(flag),
};

export type Cell = v.InferOutput<v.ObjectSchema<typeof CELL_FIELDS, undefined>> & { readonly text: string };

/** A piece of a laid-out line. Padding has no cell. */
export interface Run {
  readonly text: string;
  readonly cell?: Cell;
}

export function readCells(given: unknown, path: string, readText: ReadText): Cell[] {
  if (!isList(given) || given.length === 0 || given.length > MAX_CELLS) {
    throw invalidInput(`${path} must be a list of 1 to ${MAX_CELLS} columns; it is ${show(given)}.`);
  }
  return Array.from(given, (cell, at) => {
    const fields = readFields(CELL_FIELDS, isPlainObject(cell) ? cell : { text: cell }, `${path}[${at}]`);
    return { ...fields, text: readText(fields.text, `${path}[${at}].text`) };
  });
}

/** The first column is aligned left and the others right, one space apart. Each wraps in its own width. */
export function layOutRow(cells: readonly Cell[], columns: number, path: string): Run[][] {
  const widths = shareWidth(cells, columns - (cells.length - 1));
  if (!widths)
    throw invalidInput(
      `${path} does not fit a line of ${columns} characters. Use fewer or narrower columns.`,
    );
  const wrapped = cells.map((cell, at) => wrap(cell.text, widths[at] ?? 1));
  return Array.from({ length: Math.max(...wrapped.map(({ length }) => length)) }, (_, line) =>
    cells.flatMap((cell, at): Run[] => {
      const text = wrapped[at]?.[line] ?? '';
      const [before, after] = margins(text, widths[at] ?? 1, cell.align ?? (at === 0 ? 'left' : 'right'));
      return [{ text: (at === 0 ? '' : ' ') + before }, { text, cell }, { text: after }];
    }),
  );
}

/** Spare room goes to the first column without `chars`; missing room is taken from the widest. */
function shareWidth(cells: readonly Cell[], room: number): number[] | undefined {
  const natural = (text: string): number =>
    text.split('\n').reduce((most, line) => Math.max(most, cellsOf(line)), 1);
  const columns = cells.map(({ text, chars }) => ({
    width: chars ?? Math.min(natural(text), Math.max(1, room)),
    fixed: chars !== undefined,
  }));
  const flexible = columns.filter(({ fixed }) => !fixed);
  let spare = columns.reduce((left, { width }) => left - width, room);
  for (; spare < 0; spare++) {
    const [widest] = flexible.toSorted((first, second) => second.width - first.width);
    if (!widest || widest.width === 1) return undefined;
    widest.width--;
  }
  if (flexible[0]) flexible[0].width += spare;
  return columns.map(({ width }) => width);
}
