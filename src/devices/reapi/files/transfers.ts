import { posix } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { MarklineError, messageOf, notSent, outcomeUnknown } from '../../../errors';
import { giveWay, joinInSlices } from '../../../link/slices';
import { type FtpSession, refusalCode, unlessFtpRefused } from './ftp';

export const MAX_FILE_BYTES = 256 * 1024 * 1024;
export const MAX_FILE_TEXT = '256 MiB';
const CHUNK_BYTES = 64 * 1024;

type Progress = (bytes: number, total: number | undefined) => void;

export async function download({ ftp }: FtpSession, path: string, progress: Progress): Promise<Buffer> {
  const tooLarge = new MarklineError(
    'BAD_REPLY',
    `${path} is larger than ${MAX_FILE_TEXT}, and was not read.`,
  );
  const size = await unlessFtpRefused(ftp.size(path));
  if (size !== undefined && size > MAX_FILE_BYTES) throw tooLarge;
  const chunks: Buffer[] = [];
  let bytes = 0;
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      chunks.push(chunk);
      progress((bytes += chunk.length), size);
      done(bytes > MAX_FILE_BYTES ? tooLarge : undefined);
    },
  });
  await ftp.downloadTo(sink, path);
  if (size !== undefined && bytes !== size) {
    throw new MarklineError('BAD_REPLY', `${bytes} of the ${size} bytes of ${path} arrived. Read it again.`);
  }
  return joinInSlices(chunks);
}

async function* chunksOf(data: Buffer, progress: Progress): AsyncGenerator<Buffer> {
  for (let at = 0; at < data.length; at += CHUNK_BYTES) {
    await giveWay();
    progress(at, data.length);
    yield data.subarray(at, at + CHUNK_BYTES);
  }
}

/** A name beside the file that keeps the manual's rule. It is always the same, so leftovers do not pile up. */
function sibling(path: string, ending: string): string {
  return posix.join(posix.dirname(path), `${posix.basename(path).replace('.', '_')}.${ending}`);
}

async function sizeOf({ ftp }: FtpSession, path: string): Promise<number | undefined> {
  const size = await unlessFtpRefused(ftp.size(path));
  if (size !== undefined) return size;
  const listed = await unlessFtpRefused(ftp.list(posix.dirname(path)));
  return listed?.find(({ name }) => posix.basename(name) === posix.basename(path))?.size;
}

/** The file gets its name only once all of it has arrived. */
export async function upload(
  session: FtpSession,
  path: string,
  data: Buffer,
  progress: Progress,
): Promise<void> {
  const { ftp } = session;
  // Replacing in steps would move a directory out of the way as readily as a file.
  if (await unlessFtpRefused(ftp.cd(path))) {
    throw new MarklineError('DEVICE_REFUSED', `${path} is a directory. Name a file in it.`);
  }
  const part = sibling(path, 'part');
  try {
    await ftp.uploadFrom(Readable.from(chunksOf(data, progress), { objectMode: false }), part);
    const stored = await sizeOf(session, part);
    if (stored === undefined) {
      throw notSent(`the device does not tell how much it has stored, so ${path} was left as it was`);
    }
    if (stored !== data.length) {
      throw notSent(
        `the device stored only ${stored} of ${data.length} bytes, so ${path} was left as it was`,
      );
    }
    session.commit();
    if (!(await unlessFtpRefused(ftp.rename(part, path)))) await replaceInSteps(session, part, path);
  } catch (error) {
    // The failure above is what counts.
    if (!ftp.closed) await ftp.remove(part).catch(() => undefined);
    throw error;
  }
}

/** For a server that does not rename onto a file. */
async function replaceInSteps({ ftp }: FtpSession, part: string, path: string): Promise<void> {
  const old = sibling(path, 'old');
  const stranded = (error: unknown): MarklineError =>
    outcomeUnknown(`replacing ${path} failed (${messageOf(error)}). The old file may now be named ${old}`);
  await unlessFtpRefused(ftp.remove(old));
  try {
    await ftp.rename(path, old);
    await ftp.rename(part, path).catch(async (error: unknown) => {
      await ftp.rename(old, path).catch(() => Promise.reject(stranded(error)));
      throw error;
    });
  } catch (error) {
    throw error instanceof MarklineError || refusalCode(error) !== undefined ? error : stranded(error);
  }
  await ftp.remove(old).catch(() => undefined);
}
