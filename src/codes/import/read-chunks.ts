/** Reads an import without holding up the event loop: a small one at once, any other in a thread. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CHUNK_CODES, inChunks, refuseNone, refuseTooMany } from './chunks';
import { refuseTooLarge, toText } from './decode';
import { mayNeedGs1Rules } from './gs1-damage';
import { codesInList, textOf } from './list';
import type { ImportOptions } from './options';
import { cancelled, ReaderThread } from './reader-thread';
import { codesInText } from './text';
import { isZip } from './workbook/zip';
import type { ReadRequest } from './worker';

/** Up to here, reading takes less time than starting a thread. */
const SMALL_LENGTH = 2048;
const SMALL_LIST = 200;
/** A line with quotes may go to the CSV parser, which is slow to set up. */
const FEW_QUOTES = 10;
/** What is copied in one turn of the event loop. */
const SLICE_LENGTH = 1024 * 1024;
const SLICE_ITEMS = 500;

async function* slicesOf(
  length: number,
  step: number,
  signal?: AbortSignal,
): AsyncGenerator<[number, number]> {
  for (let start = 0; start < length; start += step) {
    await nextTurn();
    if (signal?.aborted) throw cancelled();
    yield [start, Math.min(start + step, length)];
  }
}

/** A copy that can be moved to the thread at no cost. The original stays the caller's. */
async function copyOf(file: string | Buffer, signal?: AbortSignal): Promise<ReadRequest> {
  let encoding: 'latin1' | 'utf16le' = 'latin1';
  if (typeof file === 'string') {
    for await (const slice of slicesOf(file.length, SLICE_LENGTH, signal))
      if (/[^\0-\xff]/.test(file.slice(...slice))) encoding = 'utf16le';
  }
  const width = encoding === 'latin1' ? 1 : 2;
  const bytes = new ArrayBuffer(file.length * width);
  const copy = Buffer.from(bytes);
  for await (const [start, end] of slicesOf(file.length, SLICE_LENGTH, signal)) {
    if (typeof file === 'string') copy.write(file.slice(start, end), start * width, encoding);
    else file.copy(copy, start, start, end);
  }
  return { kind: 'file', bytes, encoding: typeof file === 'string' ? encoding : undefined };
}

async function* fileInThread(
  file: string | Buffer,
  thread: ReaderThread,
  signal?: AbortSignal,
): AsyncGenerator<string[]> {
  let codes = await thread.ask(await copyOf(file, signal));
  for (; codes.length > 0; codes = await thread.ask({ kind: 'next' })) yield codes;
}

/** Unlike `map`, this sees the holes of a sparse list. */
function textsOf(list: readonly unknown[], start: number, end: number, options: ImportOptions): string[] {
  return Array.from({ length: end - start }, (_, index) =>
    textOf(list[start + index], start + index, options),
  );
}

async function* listInThread(
  list: readonly unknown[],
  thread: ReaderThread,
  options: ImportOptions,
): AsyncGenerator<string[]> {
  const { length } = list;
  for (let start = 0; start < length;) {
    // A header takes no room in the first chunk.
    const size = Math.min(CHUNK_CODES + (start === 0 && options.header ? 1 : 0), length - start);
    const items: string[] = [];
    for await (const [from, to] of slicesOf(size, SLICE_ITEMS))
      items.push(...textsOf(list, start + from, start + to, options));
    start += size;
    yield await thread.ask({ kind: 'items', items, isLast: start === length });
  }
}

/** Nothing, if it is not small, or might need a library that takes long to load. */
function readAtOnce(
  given: string | Buffer | readonly unknown[],
  options: ImportOptions,
): Iterable<string> | undefined {
  if (typeof given === 'string' || Buffer.isBuffer(given)) {
    refuseTooLarge(given);
    if (given.length > SMALL_LENGTH || (typeof given !== 'string' && isZip(given))) return undefined;
    const text = toText(given);
    return mayNeedGs1Rules(text) || text.split('"').length > FEW_QUOTES
      ? undefined
      : codesInText(text, options);
  }
  const count = Math.max(given.length - (options.header ? 1 : 0), 0);
  refuseNone(count);
  refuseTooMany(count);
  if (given.length > SMALL_LIST) return undefined;
  const items = textsOf(given, 0, given.length, options);
  return items.some(mayNeedGs1Rules) ? undefined : codesInList(items, options);
}

/**
 * The codes of a list, a text or a file, in order. Throws `INVALID_INPUT` at any point to refuse all of them, and
 * `NOT_SENT` once the signal has aborted.
 */
export async function* readCodeChunks(
  given: string | Buffer | readonly unknown[],
  { column, header, separator, sheet, verbatim }: ImportOptions,
  signal?: AbortSignal,
): AsyncIterable<string[]> {
  if (signal?.aborted) throw cancelled();
  // Whatever else the caller's object holds is not copied to the thread.
  const options = { column, header, separator, sheet, verbatim };
  const codes = readAtOnce(given, options);
  if (codes) return yield* inChunks(codes);
  const thread = new ReaderThread(options, signal);
  try {
    yield* typeof given === 'string' || Buffer.isBuffer(given)
      ? fileInThread(given, thread, signal)
      : listInThread(given, thread, options);
  } finally {
    await thread.close();
  }
}
