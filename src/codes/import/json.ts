/** Reads a JSON list item by item, since parsing a large one at once could exhaust the heap. */
import type { MarklineError } from '../../errors';
import { refuseList } from './code-check';
import { MAX_LINE_LENGTH } from './decode';

const LIST_START =
  /^\[(?:[ \t]*[\r\n]|\s*\]\s*$|\s*"(?:[^"\\\r\n]|\\.)*"\s*[,\]]|\s*[{[]\s*"|\s*\d[\d.]*\s*,[\d\s,.]*(?:["\]]|$))/;

export function isJsonList(text: string): boolean {
  const start = Math.max(text.search(/\S/), 0);
  const head = text.slice(start, start + 4000);
  // A list on each line is not one list.
  return LIST_START.test(head) && !/^[^\r\n]*\][ \t]*[\r\n]\s*\[/.test(head);
}

function refuseAt(text: string, position: number, problem: string): MarklineError {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return refuseList(`line ${line}`, `this begins as a JSON list, but ${problem}`);
}

/** The position of the comma or bracket after the item that begins at `start`. */
function endOfItem(text: string, start: number): number {
  let depth = 0;
  let isInText = false;
  for (let at = start; at < text.length; at++) {
    if (at - start > MAX_LINE_LENGTH)
      throw refuseAt(text, start, `an item is longer than ${MAX_LINE_LENGTH} characters`);
    const sign = text[at];
    if (sign === '"') isInText = !isInText;
    else if (isInText) at += sign === '\\' ? 1 : 0;
    else if (depth === 0 && (sign === ',' || sign === ']')) return at;
    else if (sign === '[' || sign === '{') depth++;
    else if (sign === ']' || sign === '}') depth--;
  }
  throw refuseAt(text, start, 'it is cut off');
}

function parseItem(text: string, start: number, end: number): unknown {
  try {
    return JSON.parse(text.slice(start, end));
  } catch {
    throw refuseAt(text, start, 'an item is not valid JSON');
  }
}

export function* itemsOf(text: string): Generator {
  const space = /\s*/y;
  const next = (from: number): number => {
    space.lastIndex = from;
    space.test(text);
    return space.lastIndex;
  };
  let end = text.indexOf('[');
  if (text[next(end + 1)] === ']') end = next(end + 1);
  while (text[end] !== ']') {
    const start = next(end + 1);
    end = endOfItem(text, start);
    yield parseItem(text, start, end);
  }
  if (next(end + 1) < text.length) throw refuseAt(text, next(end + 1), 'more follows its end');
}
