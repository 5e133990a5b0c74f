/** Code files that come from the editor. */
import type { IncomingMessage } from 'node:http';
import { codeLedger } from '../../src/codes/ledger';
import { invalidInput, notSent } from '../../src/errors';
import type { DeployedPool } from '../codes/pools';
import type { ImportView } from '../common/views';

export const MAX_UPLOAD_BYTES = 256 * 1024 * 1024;
/** A file is held in memory until its import has ended. */
const MAX_UPLOADS = 2;
const SILENCE_MS = 30_000;

/** By the pool's id. */
const underWay = new Map<string, string>();

export const importProgress = (id: string): string | undefined => underWay.get(id);

async function receive(request: IncomingMessage): Promise<Buffer> {
  // No other site's page can send this type without the server's consent, and no body parser has touched it.
  if (request.headers['content-type'] !== 'application/octet-stream')
    throw invalidInput('the file must be sent as application/octet-stream.');
  const length = Number(request.headers['content-length']);
  if (length > MAX_UPLOAD_BYTES) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  const silence = setTimeout(() => request.destroy(), SILENCE_MS);
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      if (!Buffer.isBuffer(chunk)) continue;
      if ((size += chunk.length) > MAX_UPLOAD_BYTES) throw tooLarge();
      chunks.push(chunk);
      silence.refresh();
    }
  } finally {
    clearTimeout(silence);
  }
  if (!request.complete) throw notSent('only a part of the file has arrived');
  return Buffer.concat(chunks);
}

function tooLarge(): Error {
  return invalidInput(`the file is larger than ${MAX_UPLOAD_BYTES / 1024 / 1024} MiB. Split it.`);
}

/** Once the file is here, its import goes on even if the editor is closed. */
export async function importUpload(
  { id, open }: DeployedPool,
  request: IncomingMessage,
  options: Readonly<Record<string, unknown>>,
): Promise<ImportView> {
  if (underWay.has(id) || underWay.size >= MAX_UPLOADS)
    throw notSent('another file is being imported. Wait for it to end');
  underWay.set(id, 'reading');
  try {
    const codes = await receive(request);
    const progress = (text: string): void => {
      if (underWay.has(id)) underWay.set(id, text);
    };
    return await codeLedger.import.invoke(open(), { ...options, codes }, { progress });
  } finally {
    underWay.delete(id);
  }
}
