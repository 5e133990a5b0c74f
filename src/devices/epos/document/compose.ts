/** A job's content as the XML that is sent. */
import { isAtMost } from '../../../actions/weigh';
import { writeXml } from '../../../xml';
import { composeDisplay } from './display-document';
import { readPayload } from './payload';
import { composePrint, type PrintSettings } from './print-document';
import type { WrittenDocument } from './written';

export type ComposeSettings = ({ readonly kind: 'print' } & PrintSettings) | { readonly kind: 'display' };

/** An ordinary receipt, which takes a few milliseconds. */
const MAX_QUICK_BYTES = 16 * 1024;

export async function compose(content: unknown, settings: ComposeSettings): Promise<WrittenDocument> {
  const document =
    settings.kind === 'print' ? await composePrint(content, settings) : composeDisplay(content);
  return { xml: writeXml(document), isEmpty: document.children.length === 0 };
}

/** Whether it is small, and has nothing for the image decoders or the barcode encoder, which are slow even to load. */
export function isQuick(content: unknown): boolean {
  if (!isAtMost(MAX_QUICK_BYTES, content)) return false;
  const payload = readPayload(content);
  if (payload.form === 'picture') return false;
  if (payload.form !== 'list') return payload.form === 'text' || !/symbol|databar/.test(payload.text);
  try {
    return !/"(image|symbol|qr)":|databar/i.test(JSON.stringify(payload.list));
  } catch {
    // A BigInt, for one. Composing says better what is wrong.
    return false;
  }
}
