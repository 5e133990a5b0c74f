import { isList, isPlainObject, show } from '../../../actions/check';
import { invalidInput } from '../../../errors';
import { decodeFile } from '../../../text/decode';
import { embeddedFile, formatOf } from './formats';
import { isPicture } from './picture';
import { looksLikeXml } from './ready';

export type Payload =
  | { readonly form: 'text'; readonly text: string }
  | { readonly form: 'xml'; readonly text: string }
  | { readonly form: 'picture'; readonly file: Buffer }
  | { readonly form: 'list'; readonly list: unknown[] };

/** A list as a form or a Template node gives it. `[1] Tea` is text. */
const JSON_STARTS = {
  content: /^(?:(?:\/\/|```).*\r?\n){0,9}\s*\[\s*\{\s*(?:["'}]|\w+\s*:)/,
  // As content, a list that begins with a string and a lone element are text, which flows may rely on.
  template: /^(?:(?:\/\/|```).*\r?\n){0,9}\s*(?:\[\s*["']|\[\s*\{\s*(?:["'}]|\w+\s*:)|\{\s*")/,
};

export type PayloadName = keyof typeof JSON_STARTS;

const unprintable = (name: string, format: string): Error =>
  invalidInput(`${name} is ${format}, which cannot be printed. Send text, or a PNG or JPEG file.`);

/** Tells which of its forms a message's content has. */
export function readPayload(content: unknown, name: PayloadName = 'content'): Payload {
  if (content === undefined) throw invalidInput(`${name} is missing.`);
  if (isList(content)) return { form: 'list', list: content };
  if (isPlainObject(content)) return { form: 'list', list: [content] };
  if (Buffer.isBuffer(content) && isPicture(content)) return { form: 'picture', file: content };
  const given = Buffer.isBuffer(content) ? readFile(content, name) : content;
  if (typeof given !== 'string' && !(typeof given === 'number' && Number.isFinite(given))) {
    throw invalidInput(
      `${name} must be text, an XML document or a list of elements; it is ${show(content)}.`,
    );
  }
  const text = String(given).replace(/^\ufeff/, '');
  const file = embeddedFile(text);
  if (typeof file === 'string') throw unprintable(name, file);
  if (file && isPicture(file)) return { form: 'picture', file };
  const format = file ? (formatOf(file) ?? 'a data URL of something else than a picture') : formatOf(text);
  if (format) throw unprintable(name, format);
  if (looksLikeXml(text)) return { form: 'xml', text };
  return JSON_STARTS[name].test(text) ? { form: 'list', list: readJson(text, name) } : { form: 'text', text };
}

function readFile(file: Buffer, name: string): string {
  const format = formatOf(file);
  if (format) throw unprintable(name, format);
  try {
    return decodeFile(file);
  } catch (error) {
    // Saving it in another encoding would not help.
    const isBinary = /[\x01-\x08\x0e-\x1a]/.test(file.toString('latin1', 0, 1024));
    throw isBinary ? unprintable(name, 'binary data of an unknown format') : error;
  }
}

function readJson(text: string, name: PayloadName): unknown[] {
  try {
    const parsed: unknown = JSON.parse(text);
    return isList(parsed) ? parsed : [parsed];
  } catch {
    const advice = name === 'template' ? ' A place stands within quotes.' : '';
    throw invalidInput(`${name} looks like a list of elements, but is not valid JSON.${advice}`);
  }
}
