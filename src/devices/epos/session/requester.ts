import { MarklineError, outcomeUnknown } from '../../../errors';
import type { Channel } from '../../../link/protocol';
import { element, leaf, writeXml, type XmlChildren, type XmlElement } from '../../../xml';
import { putDocument, type WrittenDocument } from '../document/written';
import { failureOf } from '../result-codes';
import { readValues } from '../values';

export interface Request {
  readonly root: string;
  readonly sequence?: string;
  readonly deviceId?: string;
  readonly data?: XmlChildren;
  /** Takes the place of `DOCUMENT_PLACE` in the data. */
  readonly document?: WrittenDocument;
  /** Names what is asked, in errors. */
  readonly subject: string;
  readonly preparatory?: boolean;
  readonly timeout?: number;
  /** Some models lack it, and the manual does not say that they answer. */
  readonly mayBeIgnored?: boolean;
  /** Tells the answer from other messages of the same root and device. */
  readonly matches?: (reply: XmlElement) => boolean;
}

const PING_ID = 'markline_ping';

/** Closing a device that does not exist draws a refusal from every model, and changes nothing. */
export const PING: Request = { root: 'close_device', deviceId: PING_ID, subject: 'ping', preparatory: true };

export function isPingReply(message: XmlElement): boolean {
  return message.textOf('device_id') === PING_ID;
}

export function field(parent: XmlElement | undefined, name: string): string {
  return parent?.textOf(name)?.trim() ?? '';
}

export function encode({ root, sequence, deviceId, data, document }: Request): Buffer {
  const children = [
    leaf('sequence', sequence),
    leaf('device_id', deviceId),
    data && element('data', {}, data),
  ];
  const envelope = writeXml(element(root, {}, children));
  const xml = document ? putDocument(envelope, document) : envelope;
  // Epson's examples never shorten an empty request.
  return Buffer.from(`${xml === `<${root}/>` ? `<${root}></${root}>` : xml}\0`);
}

function readReply(message: XmlElement, request: Request): XmlElement | MarklineError | undefined {
  const { root, deviceId, subject, matches = () => true } = request;
  if (isErrorFor(message, request)) return refusal(message, subject);
  return message.name === root && isFrom(message, deviceId) && matches(message) ? message : undefined;
}

/** Sends a request and resolves to its reply. An `error` message for it is thrown. */
export async function ask(channel: Channel<XmlElement>, request: Request): Promise<XmlElement> {
  const { preparatory, timeout, mayBeIgnored } = request;
  let reply: XmlElement | MarklineError | undefined;
  let isPinged = false;
  // Silence would end the connection. An answer to a later request shows that only this one was ignored.
  const ping = (): void => {
    isPinged = true;
    // If it cannot be written, the exchange fails too.
    channel.write({ bytes: encode(PING), preparatory: true }).catch(() => undefined);
  };
  const timer = mayBeIgnored ? setTimeout(ping, channel.timeout) : undefined;
  try {
    await channel.exchange({
      bytes: encode(request),
      preparatory,
      timeout: mayBeIgnored ? 1.5 * channel.timeout : timeout,
      accept(message) {
        if (isPinged && isPingReply(message)) return { result: undefined };
        const found = reply ? undefined : readReply(message, request);
        if (!found) return 'other';
        reply = found;
        clearTimeout(timer);
        return isPinged ? 'part' : { result: undefined };
      },
    });
  } finally {
    clearTimeout(timer);
  }
  if (reply instanceof MarklineError) throw reply;
  if (reply) return reply;
  if (!preparatory) throw outcomeUnknown(`${request.subject}: the printer did not answer ${request.root}`);
  throw new MarklineError(
    'DEVICE_REFUSED',
    `${request.subject}: the printer ignores ${request.root}. Its model or firmware may lack it.`,
    { code: 'IGNORED' },
  );
}

/** The same for a reply that has a `code`, which must be `OK`. */
export async function demand(channel: Channel<XmlElement>, request: Request): Promise<XmlElement> {
  const reply = await ask(channel, request);
  const code = field(reply, 'code') || field(reply.child('data'), 'code');
  if (code !== 'OK')
    throw failureOf(request.subject, { code, ...(request.deviceId && { deviceId: request.deviceId }) });
  return reply;
}

function isFrom(message: XmlElement, deviceId: string | undefined): boolean {
  return deviceId === undefined || message.textOf('device_id') === deviceId;
}

/** Only an error echoes the sequence. One without it may be a script's, which belongs to no request. */
export function isErrorFor(message: XmlElement, { sequence, deviceId }: Request): boolean {
  if (message.name !== 'error') return false;
  const echoed = field(message, 'sequence');
  if (Number(echoed) !== 0) return echoed === sequence;
  const source = field(message, 'device_id');
  return field(message, 'code') !== 'DRIVER_ERROR' && (source === '' || source === deviceId);
}

export function readError(error: XmlElement): { code: string; [detail: string]: unknown } {
  const deviceId = field(error, 'device_id');
  const { data } = readValues(error);
  return { code: field(error, 'code'), ...(deviceId && { deviceId }), ...(data && { data }) };
}

export function refusal(error: XmlElement, subject: string): MarklineError {
  return failureOf(subject, readError(error));
}
