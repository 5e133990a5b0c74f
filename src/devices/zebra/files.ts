/** Stored files. The printer acknowledges nothing, so each change is confirmed by its listing. */
import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../actions/action';
import { choice, lines, matching } from '../../actions/fields';
import { invalidInput, MarklineError, notSent, outcomeUnknown, quote } from '../../errors';
import { jobOf } from '../../labels/job';
import { CommandSplitter } from '../../labels/zpl/commands';
import type { ZebraClient } from './client';
import { requireWhole } from './label-data';
import type { Printer } from './printer';
import { type Listing, listing, storedFormat } from './questions';
import { isIdle } from './state';
import { lacking } from './status';

export const MAX_FORMAT_BYTES = 1024 * 1024;

const drive = v.optional(choice(['E', 'R', 'B', 'A', 'Z']), 'E');
const formatName = matching(
  /^([ERBAerba]:)?[\w-]{1,16}\.[Zz][Pp][Ll]$/,
  'must be a stored format, such as E:SHIP.ZPL',
);
const anyName = matching(
  /^([ERBAerba]:)?[\w*-]{1,16}\.[\w*]{1,3}$/,
  'must be a file, such as E:LOGO.GRF or E:*.ZPL',
);
const content = lines(
  v.pipe(
    v.union([v.string(), v.custom<Buffer>((value) => Buffer.isBuffer(value))], 'must be text or a Buffer'),
    v.check(({ length }) => length <= MAX_FORMAT_BYTES, 'must have at most 1 MiB'),
  ),
);

const withDrive = (name: string): string => (name.includes(':') ? name : `E:${name}`).toUpperCase();
const refusal = (text: string): MarklineError =>
  new MarklineError('DEVICE_REFUSED', text, { message: 'listing' });

function onIdlePrinter<Result>(
  client: ZebraClient,
  options: RunOptions,
  work: (printer: Printer) => Promise<Result>,
): Promise<Result> {
  return client.afterJobs((printer, status) => {
    if (!isIdle(status)) throw notSent('labels are waiting in the printer, and this would wait behind them');
    return work(printer);
  }, options);
}

async function list(printer: Printer, letter: string): Promise<Listing> {
  // Silence about a memory card says nothing of the other drives.
  const found = await (/[ER]/.test(letter)
    ? printer.ifAble('listing', listing(letter))
    : printer.port.ask(listing(letter)));
  if (!found) throw lacking('its files');
  return found;
}

async function find(printer: Printer, pattern: string): Promise<Listing> {
  const isMeant = new RegExp(`^${pattern.replace('.', '\\.').replace(/\*+/g, '.*')}$`, 'i');
  const { files, freeBytes } = await list(printer, pattern.charAt(0));
  return { files: files.filter(({ name }) => isMeant.test(name)), freeBytes };
}

async function remove(printer: Printer, pattern: string): Promise<void> {
  printer.port.tell(`^XA^ID${pattern}^FS^XZ`);
  const [left] = (await find(printer, pattern)).files;
  if (left) throw refusal(`the printer still lists ${quote(left.name)}. It may be protected.`);
}

/** What stands between `^XA` and `^XZ`. Anything after that would print. */
function bodyOf(data: string | Buffer): string {
  const { bytes } = jobOf({ data });
  const commands = [...new CommandSplitter().split(bytes)];
  commands.forEach(requireWhole);
  const [first, last] = [commands[0], commands.at(-1)];
  const inner = commands.slice(1, -1).find(({ name }) => /^(~|\^(X[AZ]|DF|C[CDT]))/.test(name));
  if (
    first?.name !== '^XA' ||
    last?.name !== '^XZ' ||
    inner ||
    /[\x02\x03]/.test(
      commands.map(({ text, binaryStart }) => (binaryStart === undefined ? text : '')).join(''),
    )
  )
    throw invalidInput(
      `data must be one format from ^XA to ^XZ${inner ? `, without ${inner.name} in it` : ''}.`,
    );
  return bytes.slice(first.end, last.start);
}

async function write(printer: Printer, name: string, body: string): Promise<{ name: string; size: number }> {
  const {
    files: [old],
    freeBytes,
  } = await find(printer, name);
  if (freeBytes !== null && body.length > freeBytes + (old?.size ?? 0))
    throw refusal(`the format has ${body.length} bytes, but only ${freeBytes} are free. Delete other files.`);
  // The listing could not tell the new file from the old.
  if (old) await remove(printer, name);
  printer.port.tell(Buffer.from(`^XA^DF${name}^FS${body}^XZ\r\n`, 'latin1'));
  const [stored] = (await find(printer, name)).files;
  if (stored) return stored;
  throw outcomeUnknown(
    `${name} was sent, but the printer does not list it${old ? ', and the old one is gone' : ''}`,
  );
}

export const fileActions = {
  list: defineAction(
    {
      summary: 'List the files of a drive: E is flash, R is RAM',
      fields: { drive },
      textField: 'drive',
      example: { drive: 'E' },
      returns: '[{name, size}]',
    },
    (client: ZebraClient, input, options) =>
      onIdlePrinter(client, options, async (printer) => (await list(printer, input.drive)).files),
  ),

  read: defineAction(
    {
      summary: 'Read a stored format, as the printer has rewritten it',
      fields: { name: formatName },
      textField: 'name',
      example: { name: 'E:SHIP.ZPL' },
      returns: 'a Buffer',
    },
    (client: ZebraClient, input, options) =>
      onIdlePrinter(client, options, async (printer) => {
        const name = withDrive(input.name);
        if ((await find(printer, name)).files.length === 0)
          throw refusal(`the printer has no ${name}. Check its name and drive.`);
        const format = await printer.port.ask(storedFormat(name));
        if (format.trim() === '') throw lacking('the content of a file');
        return Buffer.from(format, 'latin1');
      }),
  ),

  write: defineAction(
    {
      summary: 'Store a format for ^XF, in place of one of the same name',
      fields: { name: formatName, data: content },
      textField: 'data',
      example: { name: 'E:HELLO.ZPL', data: '^XA^FO30,20^A0N,30,30^FN1^FS^XZ' },
      returns: '{name, size}',
    },
    (client: ZebraClient, { name, data }, options) => {
      const body = bodyOf(data);
      return onIdlePrinter(client, options, (printer) => write(printer, withDrive(name), body));
    },
  ),

  delete: defineAction(
    {
      summary: 'Delete a file, or with * all that match',
      fields: { name: anyName },
      textField: 'name',
      example: { name: 'E:SHIP.ZPL' },
      returns: '{name, deleted: []}',
    },
    (client: ZebraClient, input, options) =>
      onIdlePrinter(client, options, async (printer) => {
        const name = withDrive(input.name);
        const deleted = (await find(printer, name)).files.map((file) => file.name);
        if (deleted.length > 0) await remove(printer, name);
        return { name, deleted };
      }),
  ),
};
