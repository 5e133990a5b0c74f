/** A job's content as the XML that is sent. */
import { isAtMost, weigh } from '../../../actions/weigh';
import { writeXml } from '../../../xml';
import { BEYOND_SINGLE_BYTE } from '../tables/languages';
import { composeDisplay } from './display-document';
import { readPayload } from './payload';
import { composePrint, type PrintSettings } from './print-document';
import { type Given, readSource } from './source';
import type { WrittenDocument } from './written';

export type ComposeSettings = ({ readonly kind: 'print' } & PrintSettings) | { readonly kind: 'display' };

/** An ordinary receipt, which takes a few milliseconds. */
const MAX_QUICK_BYTES = 16 * 1024;
/** If every place took all of the values. */
const MAX_QUICK_FILLING = 4 * MAX_QUICK_BYTES;

const SLOW = {
  text: undefined,
  // A reference may stand for any character.
  xml: /symbol|databar|&#(x[\da-fA-F]{3}|\d{3})/,
  list: /"(image|symbol|qr)":|databar/i,
};

export async function compose(given: Given, settings: ComposeSettings): Promise<WrittenDocument> {
  const source = readSource(given);
  const { document, doubt } =
    settings.kind === 'print' ? await composePrint(source, settings) : composeDisplay(source);
  return { xml: writeXml(document), isEmpty: document.children.length === 0, doubt };
}

/**
 * Whether it is small, and has nothing for the image decoders, the barcode encoder or the tables of character sets,
 * which are slow even to load.
 */
export function isQuick({ content, template }: Given): boolean {
  if (!isAtMost(MAX_QUICK_BYTES, content) || !isAtMost(MAX_QUICK_BYTES, template)) return false;
  const payload = template === undefined ? readPayload(content) : readPayload(template, 'template');
  if (payload.form === 'picture') return false;
  try {
    const text = payload.form === 'list' ? JSON.stringify(payload.list) : payload.text;
    if (SLOW[payload.form]?.test(text) || BEYOND_SINGLE_BYTE.test(text)) return false;
    if (template === undefined) return true;
    const filling = (text.split('{{').length - 1) * weigh(content);
    return (
      filling <= MAX_QUICK_FILLING &&
      !/gs1|&#(?!9;|10;)/i.test(text) &&
      !BEYOND_SINGLE_BYTE.test(JSON.stringify(content ?? ''))
    );
  } catch {
    // A BigInt, for one. Composing says better what is wrong.
    return false;
  }
}
