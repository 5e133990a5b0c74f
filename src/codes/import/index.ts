import { toText } from './decode';
import { codesInList } from './list';
import type { ImportOptions } from './options';
import { codesInText } from './text';

export { inChunks, MAX_IMPORT_CODES } from './chunks';
export { flawOf } from './code-check';
export { importFields, type ImportOptions } from './options';
export { readCodeChunks } from './read-chunks';

/** Like `readCodeChunks`, but on this thread, one code at a time, and not for workbooks. */
export function readCodes(
  given: string | Buffer | readonly unknown[],
  options: ImportOptions,
): Iterable<string> {
  return typeof given === 'string' || Buffer.isBuffer(given)
    ? codesInText(toText(given), options)
    : codesInList(given, options);
}
