import * as v from 'valibot';
import { queuedAction } from '../../actions/action';
import { choice, name } from '../../actions/fields';
import { badReply, hasCode, MarklineError, outcomeUnknown, quote } from '../../errors';
import { decodeBase64InSlices, joinInSlices } from '../../link/slices';
import { asHexNumber, element, toPlain, type XmlElement } from '../../xml';
import { requireAttribute } from './replies';
import { ACK, type Request, unlessIgnored } from './requester';
import type { PxmlSession } from './session';

export interface StoredFile {
  name: string;
  size: number;
}

export const MAX_BACKUP_BYTES = 256 * 1024 * 1024;

const storage = v.optional(choice(['flash', 'emc']), 'flash');

function storageRequest(type: string, operation: XmlElement): Request {
  return { body: element('storage', { type }, [operation]), expects: ['storage'], bulk: true };
}

function readSize(file: XmlElement): number {
  const size = asHexNumber(requireAttribute(file, 'size'));
  if (typeof size !== 'number') throw badReply(`the file size ${quote(size)} is not hexadecimal`);
  return size;
}

async function listFiles({ requester }: PxmlSession, type: string): Promise<StoredFile[]> {
  const request = storageRequest(type, element('get', { type: 'unprotected' }));
  const parts = await requester.collect(request, () => false);
  const files = parts
    .flatMap((part) => part.children.flatMap((directory) => directory.all('file')))
    .map((file) => ({ ...toPlain(file), name: requireAttribute(file, 'name'), size: readSize(file) }));
  return [...new Map(files.map((file) => [file.name, file])).values()];
}

function filesIn(parts: XmlElement[]): XmlElement[] {
  return parts.flatMap((part) => part.all('file'));
}

/** Only an estimate, to tell whether more parts are worth waiting for. */
function seemsWhole(parts: XmlElement[]): boolean {
  const files = filesIn(parts);
  const characters = files.reduce((sum, file) => sum + (file.textOf('base64Data')?.length ?? 0), 0);
  return !files[0] || characters * 0.75 >= readSize(files[0]);
}

async function readFile(session: PxmlSession, type: string, fileName: string): Promise<Buffer> {
  const request = storageRequest(type, element('read', { name: fileName }));
  const files = filesIn(await session.requester.collect(request, seemsWhole));
  const [first] = files;
  if (!first) {
    const text = `the printer has no file ${quote(fileName)} in ${type}. List the files to see their names.`;
    throw new MarklineError('DEVICE_REFUSED', text, { message: 'empty reply' });
  }
  const contents: Buffer[] = [];
  for (const file of files) contents.push(await readContent(file));
  const data = await joinInSlices(contents);
  // That sizes are hexadecimal rests on the manuals' word alone.
  if ([readSize(first), Number(first.attribute('size'))].includes(data.length)) return data;
  if (files.reduce((sum, file) => sum + readSize(file), 0) !== data.length) {
    throw badReply(`${data.length} bytes of ${quote(fileName)} arrived, but its size is ${readSize(first)}`);
  }
  // Each part states its own size. If all are alike they may be one reply repeated, and only the listing can tell.
  const whole = data.subarray(0, readSize(first));
  if (!contents.every((content) => content.equals(whole))) return data;
  const listed = (await listFiles(session, type)).find((file) => file.name === fileName);
  if (listed?.size === data.length) return data;
  if (listed?.size === whole.length) return whole;
  throw badReply(`${quote(fileName)} came in equal parts that do not add up to its listed size`);
}

async function readContent(file: XmlElement): Promise<Buffer> {
  const content = await decodeBase64InSlices(file.textOf('base64Data') ?? '');
  if (!content) throw badReply("the file's content is not base64");
  return content;
}

/** The manuals promise no answer to a deletion. Without one, the listing shows it. */
async function deleteFile(session: PxmlSession, type: string, pattern: string): Promise<void> {
  const { requester } = session;
  const { body } = storageRequest(type, element('delete', { name: pattern }));
  const ack = await unlessIgnored(requester.ask({ body, expects: ACK, secured: true, optional: true }));
  if (ack) return;
  // Whether the printer minds letter case is not known.
  const [start = '', ...rest] = pattern.toLowerCase().split('*');
  const isMeant = ({ name }: StoredFile): boolean =>
    rest.length === 0
      ? name.toLowerCase() === start
      : name.toLowerCase().startsWith(start) && name.toLowerCase().endsWith(rest.at(-1) ?? '');
  const deadline = performance.now() + requester.channel.timeout;
  for (;;) {
    const left = (await listFiles(session, type)).find(isMeant);
    if (!left) return;
    if (performance.now() > deadline)
      throw outcomeUnknown(`the printer did not refuse the deletion, but still lists ${quote(left.name)}`);
  }
}

async function backUp(session: PxmlSession, type: string): Promise<(StoredFile & { data: Buffer })[]> {
  const copies = [];
  let total = 0;
  for (const file of await listFiles(session, type)) {
    const data = await readFile(session, type, file.name).catch((error: unknown) => {
      throw hasCode(error, 'DEVICE_REFUSED')
        ? error.reworded(`reading ${quote(file.name)}: ${error.message}`)
        : error;
    });
    total += data.length;
    if (total > MAX_BACKUP_BYTES) {
      throw new MarklineError(
        'BAD_REPLY',
        'the files exceed the 256 MiB of one backup. Read them one by one.',
      );
    }
    copies.push({ ...file, size: data.length, data });
  }
  return copies;
}

/** The actions of `pxml-storage`. */
export const pxmlStorage = {
  list: queuedAction(
    {
      summary: 'List the unprotected files, with their sizes in bytes',
      fields: { storage },
      textField: 'storage',
      example: { storage: 'flash' },
      returns: '[{name, size}]',
    },
    (session: PxmlSession, input) => listFiles(session, input.storage),
  ),

  read: queuedAction(
    {
      summary: 'Read one file',
      fields: { name, storage },
      textField: 'name',
      example: { name: 'shipping.pgl' },
      returns: 'a Buffer',
    },
    (session: PxmlSession, input) => readFile(session, input.storage, input.name),
  ),

  delete: queuedAction(
    {
      summary: 'Delete one file, or with *.ext all of one extension; needs the password',
      fields: { name, storage },
      textField: 'name',
      example: { name: 'pallet.pgl' },
      returns: '{name, storage}',
    },
    async (session: PxmlSession, input) => {
      await deleteFile(session, input.storage, input.name);
      return input;
    },
  ),

  backup: queuedAction(
    {
      summary: 'Read every unprotected file',
      fields: { storage },
      textField: 'storage',
      example: { storage: 'flash' },
      returns: '[{name, size, data}]',
    },
    (session: PxmlSession, input) => backUp(session, input.storage),
  ),
};
