/** The thread that reads an import. It answers each request once and does nothing in between, which is the back-pressure. */
import { parentPort } from 'node:worker_threads';
import { hasCode, messageOf } from '../../errors';
import { inChunks } from './chunks';
import { toText } from './decode';
import { ListReader } from './list';
import type { ImportOptions } from './options';
import { codesInText } from './text';
import { chunksOfWorkbook } from './workbook';
import { isZip } from './workbook/zip';

export type ReadRequest =
  /** With `encoding`, the bytes are a text that was given as a string. */
  | { readonly kind: 'file'; readonly bytes: ArrayBuffer; readonly encoding?: 'latin1' | 'utf16le' }
  | { readonly kind: 'next' }
  | { readonly kind: 'items'; readonly items: string[]; readonly isLast: boolean };

/** A file has ended when a reply has no codes. */
export type ReadReply =
  { readonly codes: string[] } | { readonly refusal: string } | { readonly failure: string };

let list: ListReader | undefined;
let chunks: Iterator<string[], void> | AsyncIterator<string[], void> | undefined;

async function answer(request: ReadRequest, options: ImportOptions): Promise<string[]> {
  if (request.kind === 'items') {
    list ??= new ListReader(options);
    const codes = list.read(request.items);
    if (request.isLast) list.end();
    return codes;
  }
  if (request.kind === 'file') {
    const bytes = Buffer.from(request.bytes);
    const file = request.encoding ? bytes.toString(request.encoding) : bytes;
    const isWorkbook = typeof file !== 'string' && isZip(file);
    chunks = isWorkbook ? chunksOfWorkbook(file, options) : inChunks(codesInText(toText(file), options));
  }
  return (await chunks?.next())?.value ?? [];
}

parentPort?.on('message', ([request, options]: [ReadRequest, ImportOptions]) => {
  const reply = (message: ReadReply): void => parentPort?.postMessage(message);
  void answer(request, options).then(
    (codes) => reply({ codes }),
    (error: unknown) =>
      reply(hasCode(error, 'INVALID_INPUT') ? { refusal: error.message } : { failure: messageOf(error) }),
  );
});
