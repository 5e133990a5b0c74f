import { invalidInput } from '../../errors';
import { decodeFile } from '../../text/decode';

export const MAX_IMPORT_BYTES = 256 * 1024 * 1024;

/** A file's text, without a byte order mark or DOS's end mark. */
export function toText(file: string | Buffer): string {
  if (file.length > MAX_IMPORT_BYTES)
    throw invalidInput('the file is larger than 256 MiB. Import it in parts.');
  const text = typeof file === 'string' ? file : decodeFile(file);
  return text.slice(text.startsWith('\uFEFF') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined);
}

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

/** The lines that hold more than spaces and separators, whatever ends them. */
export function* linesOf(text: string): Generator<Line> {
  let number = 0;
  for (const [, line = ''] of text.matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    number++;
    if (!/^(?:[\s,;]|"")*$/.test(line.slice(0, 1000))) yield { number, text: line };
  }
}
