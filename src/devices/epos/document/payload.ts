import { isList, isPlainObject, show } from '../../../actions/check';
import { invalidInput } from '../../../errors';
import { decodeFile } from '../../../text/decode';
import { isPicture } from './picture';
import { looksLikeXml } from './ready';

export type Payload =
  | { readonly form: 'text' | 'xml'; readonly text: string }
  | { readonly form: 'picture'; readonly file: Buffer }
  | { readonly form: 'list'; readonly list: unknown[] };

/** Tells which of its forms a message's content has. */
export function readPayload(content: unknown): Payload {
  if (isList(content)) return { form: 'list', list: content };
  if (isPlainObject(content)) return { form: 'list', list: [content] };
  if (Buffer.isBuffer(content) && isPicture(content)) return { form: 'picture', file: content };
  const given = Buffer.isBuffer(content) ? decodeFile(content) : content;
  if (typeof given !== 'string' && !Number.isFinite(given)) {
    throw invalidInput(
      `content must be text, an XML document or a list of elements; it is ${show(content)}.`,
    );
  }
  const text = String(given).replace(/^\ufeff/, '');
  if (looksLikeXml(text)) return { form: 'xml', text };
  const list = readJsonList(text);
  return list ? { form: 'list', list } : { form: 'text', text };
}

/** A list as a form or a Template node gives it. `[1] Tea` is text. */
function readJsonList(text: string): unknown[] | undefined {
  if (!/^(?:(?:\/\/|```).*\r?\n){0,9}\s*\[\s*\{\s*["}]/.test(text)) return undefined;
  try {
    const list: unknown = JSON.parse(text);
    return isList(list) ? list : undefined;
  } catch {
    throw invalidInput('content looks like a list of elements, but is not valid JSON.');
  }
}
