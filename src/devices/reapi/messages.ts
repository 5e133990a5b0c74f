import { messageOf } from '../../errors';
import { type Reader, Unreadable } from '../../link/protocol';
import {
  decodeBytes,
  element,
  escapeText,
  leaf,
  parseXml,
  writeXml,
  type XmlChildren,
  XmlElement,
} from '../../xml';
import { frame, ReapiFramer } from './framer';
import { isFailure, readStatus, type Status } from './status';

/** A reply, or with an empty `id` an event. */
export interface CommandMessage {
  readonly kind: 'command';
  readonly name: string;
  readonly id: string;
  readonly data: XmlElement;
  readonly status: Status | undefined;
}

export type ReapiMessage =
  | CommandMessage
  | { readonly kind: 'greeting'; readonly line: string }
  | { readonly kind: 'Welcome' | 'VersionSelection'; readonly versions: string[] };

const NO_DATA = new XmlElement('Data');

/** The vendor's library escapes `#` too, for a reason that is not known. */
function escapeLikeVendor(text: string): string {
  return text.split('#').map(escapeText).join('&#35;');
}

function encode(content: XmlElement, version?: string): Buffer {
  return frame(
    writeXml(element('REA-JET', {}, [element('REA-PI', { version }, [content])]), escapeLikeVendor),
  );
}

export function encodeVersionSelect(version: string): Buffer {
  return encode(element('VersionSelect', {}, [leaf('Version', version)]));
}

export function encodeCommand(name: string, id: string, data: XmlChildren, version: string): Buffer {
  return encode(element('Command', { name, id }, [element('Data', {}, data)]), version);
}

export function decodeMessages(source: string): ReapiMessage[] {
  // The parser forgives missing end tags, and would pass a value that was cut short.
  if (!source.slice(-1024).replaceAll('\0', '').trimEnd().endsWith('</REA-JET>')) {
    throw new Error('it does not end with </REA-JET>');
  }
  const envelope = parseXml(source.slice(0, source.lastIndexOf('>') + 1))[0]?.child('REA-PI');
  if (!envelope) throw new Error('it has no <REA-PI> element');
  for (const kind of ['Welcome', 'VersionSelection'] as const) {
    const versions = envelope.child(kind)?.all('Version');
    if (versions) return [{ kind, versions: versions.map(({ text }) => text.trim()) }];
  }
  const statuses = envelope.all('Status').flatMap((status) => readStatus(status) ?? []);
  const status = statuses.find(isFailure) ?? statuses.find(({ code }) => code !== 0) ?? statuses[0];
  const commands = envelope.all('Command');
  // A device that could not parse a command has no name or id to repeat.
  if (commands.length === 0 && status) commands.push(new XmlElement('Command'));
  if (commands.length === 0) throw new Error('it has neither a command nor a status');
  return commands.map((command) => ({
    kind: 'command',
    name: command.attribute('name') ?? '',
    id: command.attribute('id') ?? '',
    data: command.child('Data') ?? NO_DATA,
    status,
  }));
}

export class ReapiReader implements Reader<ReapiMessage> {
  private readonly framer = new ReapiFramer();

  get midMessage(): boolean {
    return this.framer.midMessage;
  }

  read(chunk: Buffer, deliver: (message: ReapiMessage | Unreadable) => void): void {
    this.framer.push(chunk, {
      greeting: (line) => deliver({ kind: 'greeting', line }),
      frame: (body) => {
        for (const message of tryDecode(decodeBytes(body))) deliver(message);
      },
    });
  }
}

function tryDecode(source: string): (ReapiMessage | Unreadable)[] {
  try {
    return decodeMessages(source);
  } catch (error) {
    return [new Unreadable(messageOf(error), /\bid="(\d+)"/.exec(source.slice(0, 512))?.[1])];
  }
}
