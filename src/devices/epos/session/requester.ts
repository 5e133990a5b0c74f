import type { MarklineError } from '../../../errors';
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
  /** Tells the answer from other messages of the same root and device. */
  readonly matches?: (reply: XmlElement) => boolean;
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

/** Sends a request and resolves to its reply. An `error` message for it is thrown. */
export function ask(channel: Channel<XmlElement>, request: Request): Promise<XmlElement> {
  const { root, deviceId, preparatory, timeout, matches = () => true } = request;
  return channel.exchange({
    bytes: encode(request),
    preparatory,
    timeout,
    accept(message) {
      if (isErrorFor(message, request)) throw refusal(message, request.subject);
      const isReply = message.name === root && isFrom(message, deviceId) && matches(message);
      return isReply ? { result: message } : 'other';
    },
  });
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
