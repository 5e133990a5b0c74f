/** What a message gives `pxml-print`, as checked bytes. */
import { isPlainObject, show } from '../../actions/check';
import { isAtMost } from '../../actions/weigh';
import { invalidInput } from '../../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../link/limits';
import { fillTemplate } from './template';

export interface LabelSource {
  readonly data: unknown;
  readonly template: string | undefined;
}

export interface LabelSettings {
  readonly sendOnly: boolean;
}

export interface LabelData {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly printsLabels: boolean;
}

/** These take a few milliseconds at most. */
const MAX_QUICK_BYTES = 256 * 1024;
const MAX_QUICK_TEMPLATE = 8 * 1024;
const MAX_QUICK_PLACES = 100;

const BYTE_ORDER_MARK_BYTES = 3;

export function isQuick({ data, template = '' }: LabelSource): boolean {
  if (template.length > MAX_QUICK_TEMPLATE) return false;
  const places = template.split('{{').length - 1;
  // Any place may take the largest value, and escaping is slower than checking.
  return places <= MAX_QUICK_PLACES && isAtMost(MAX_QUICK_BYTES / Math.max(1, 2 * places), data);
}

/** Throws for what is too large whatever it holds, before it is copied anywhere. */
export function refuseOversize(data: unknown): void {
  if (
    (typeof data === 'string' || Buffer.isBuffer(data)) &&
    data.length > MAX_FRAME_BYTES + BYTE_ORDER_MARK_BYTES
  )
    throw tooLarge();
}

function tooLarge(): Error {
  return invalidInput(`data is larger than ${MAX_FRAME_TEXT}. Send it as several jobs.`);
}

function toBytes({ data, template }: LabelSource): Buffer<ArrayBuffer> {
  if (template?.trim()) {
    if (data !== undefined && data !== '' && !isPlainObject(data)) {
      throw invalidInput(`data must be an object with the template's fields; it is ${show(data)}.`);
    }
    return Buffer.from(fillTemplate(template, isPlainObject(data) ? data : {}));
  }
  if (typeof data !== 'string' && !Buffer.isBuffer(data)) {
    const found = data === undefined ? 'missing' : show(data);
    throw invalidInput(
      `data must be PGL or ZPL, as text or a Buffer; it is ${found}. For an object, enter a template in the node.`,
    );
  }
  // An editor's byte order mark would be printed, or hide the first command.
  const bytes = Buffer.from(data);
  if (/^(\xff\xfe|\xfe\xff|([\n\r -~]\0){4}|(\0[\n\r -~]){4})/.test(bytes.toString('latin1', 0, 8)))
    throw invalidInput('data is UTF-16, which the printer cannot read. Save it as UTF-8.');
  return bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? bytes.subarray(3) : bytes;
}

/** Throws `INVALID_INPUT`. */
export function readLabelData(source: LabelSource, { sendOnly }: LabelSettings): LabelData {
  const bytes = toBytes(source);
  if (bytes.length > MAX_FRAME_BYTES) throw tooLarge();
  const text = bytes.toString('latin1');
  if (!/\S/.test(text)) throw invalidInput('data is empty.');
  if (text.startsWith('~') && text.includes('\r~EXECUTE;') && !text.includes('\n'))
    throw invalidInput('data ends its lines with CR alone, but PGL needs LF. Save it with LF or CRLF.');
  if (!sendOnly && /PRINTJOB-(START|END)\s*;/i.test(text) && /PTX_SETUP/i.test(text)) {
    throw invalidInput('data has PRINTJOB markers of its own. Remove them: the node adds them itself.');
  }
  const printsLabels = /[~^]EXECUTE;/.test(text) || (text.includes('^FD') && !text.includes('^DF'));
  return { bytes, printsLabels };
}
