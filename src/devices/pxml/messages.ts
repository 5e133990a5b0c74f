import { messageOf } from '../../errors';
import { type Reader, Unreadable } from '../../link/protocol';
import { decodeBytes, element, parseXml, writeXml, type XmlElement } from '../../xml';
import { PxmlFramer } from './framer';

export interface PxmlMessage {
  /** Absent in unsolicited messages; "0" when the printer had no id to echo. */
  readonly requestId: string | undefined;
  /** The one element inside `pxml`. */
  readonly body: XmlElement;
  readonly size: number;
}

export function encodeRequest(body: XmlElement, requestId: string, password?: string): Buffer {
  const root = element('pxml', { requestID: requestId, password }, [body]);
  return Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>\n${writeXml(root)}\n`);
}

export function decodeMessage(source: string): PxmlMessage {
  const [root] = parseXml(source);
  // The manuals show the file reply without its opening root.
  const body = root?.name === 'pxml' ? root.children[0] : root;
  if (!root || !body) throw new Error('it is empty');
  return { requestId: normaliseId(root.attribute('requestID')), body, size: source.length };
}

/** The printer pads many of its numbers with zeros. */
export function normaliseId(id: string | undefined): string | undefined {
  return id?.trim().replace(/^0+(?=\d)/, '');
}

function unreadable(reason: string, bytes: Buffer): Unreadable {
  const id = /requestID\s*=\s*["'](\d+)/.exec(bytes.toString('latin1', 0, 512))?.[1];
  return new Unreadable(reason, normaliseId(id));
}

export class PxmlReader implements Reader<PxmlMessage> {
  private readonly framer = new PxmlFramer();
  /** The stream may begin with the rest of a message that was meant for the previous client. */
  private atStart = true;

  get midMessage(): boolean {
    return this.framer.midMessage;
  }

  read(chunk: Buffer, deliver: (message: PxmlMessage | Unreadable) => void): void {
    this.framer.push(chunk, {
      frame: (bytes) => {
        const message = tryDecode(bytes);
        const isLeftover = this.atStart && message instanceof Unreadable && !message.requestId;
        this.atStart = false;
        if (!isLeftover) deliver(message);
      },
      fragment: (bytes) => {
        if (!this.atStart) deliver(unreadable('it was cut off', bytes));
      },
    });
  }
}

function tryDecode(bytes: Buffer): PxmlMessage | Unreadable {
  try {
    return decodeMessage(decodeBytes(bytes));
  } catch (error) {
    return unreadable(messageOf(error), bytes);
  }
}
