import { isAscii, isUtf8, transcode } from 'node:buffer';
import { invalidInput } from '../../errors';
import { decodeFile } from '../../text/decode';
import { MAX_CODE_LENGTH, refuseList } from './code-check';

export const MAX_IMPORT_BYTES = 256 * 1024 * 1024;
export const MAX_LINE_LENGTH = 100_000;
const LARGE_BYTES = 1024 * 1024;
const [LF, CR] = [10, 13];

export function refuseTooLarge(file: string | Buffer): void {
  if (file.length > MAX_IMPORT_BYTES)
    throw invalidInput('the file is larger than 256 MiB. Import it in parts.');
}

/**
 * Node keeps a long Latin-1 or UTF-16 text outside the heap, but not one read as UTF-8. A single value that is too
 * large for the heap ends the whole process, even in a worker.
 */
function decodeOffHeap(bytes: Buffer): string {
  if (bytes.length < LARGE_BYTES) return decodeFile(bytes);
  const head = bytes.subarray(0, 200);
  const isMarked = head.toString('latin1').startsWith('\xef\xbb\xbf');
  if (head.includes(0) || !(isMarked || isUtf8(bytes))) return decodeFile(bytes);
  const body = bytes.subarray(isMarked ? 3 : 0);
  if (isAscii(body)) return body.toString('latin1');
  if (isUtf8(body)) return transcode(body, 'utf8', 'utf16le').toString('utf16le');
  // The damage is kept, so that the refusal can name its line.
  const decoder = new TextDecoder();
  const parts: Buffer[] = [];
  for (let at = 0; at < body.length; at += LARGE_BYTES) {
    const stream = at + LARGE_BYTES < body.length;
    parts.push(Buffer.from(decoder.decode(body.subarray(at, at + LARGE_BYTES), { stream }), 'utf16le'));
  }
  return Buffer.concat(parts).toString('utf16le');
}

/** A file's text, without a byte order mark or DOS's end mark. */
export function toText(file: string | Buffer): string {
  refuseTooLarge(file);
  const text = typeof file === 'string' ? file : decodeOffHeap(file);
  return text.slice(text.startsWith('\uFEFF') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined);
}

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

function isBlank(line: string): boolean {
  if (/[^\s,;"]/.test(line)) return false;
  return !line.includes('"') || (line.length < MAX_LINE_LENGTH && !/[^\s,;]/.test(line.replaceAll('""', '')));
}

/** The lines that hold more than spaces and separators, whatever ends them. */
export function* linesOf(text: string): Generator<Line> {
  const content = /[^\r\n]*/y;
  let number = 1;
  /** Each ends a line, unless a line feed follows them. */
  let returns = 0;
  for (let at = 0; at < text.length;) {
    const sign = text.charCodeAt(at);
    if (sign === CR || sign === LF) {
      if (sign === LF) number++;
      returns = sign === CR ? returns + 1 : 0;
      at++;
      continue;
    }
    number += returns;
    returns = 0;
    content.lastIndex = at;
    content.test(text);
    const line = text.slice(at, content.lastIndex);
    at += line.length;
    if (isBlank(line)) continue;
    if (line.length > MAX_LINE_LENGTH)
      throw refuseList(
        `line ${number}`,
        `it is longer than ${MAX_LINE_LENGTH} characters, and a code has at most ${MAX_CODE_LENGTH}`,
      );
    yield { number, text: line };
  }
}
