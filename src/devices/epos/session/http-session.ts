import { badReply, hasCode, MarklineError, outcomeUnknown } from '../../../errors';
import type { SessionHost } from '../../../link/device-client';
import type { Channel } from '../../../link/protocol';
import { element, leaf, writeXml, type XmlElement } from '../../../xml';
import {
  COMMBOX,
  DISPLAY_PATH,
  LOCAL_PRINTER,
  PRINT_NAMESPACE,
  PRINT_PATH,
  SOAP_NAMESPACE,
} from '../tables/constants';
import { findAll } from '../document/names';
import { DOCUMENT_PLACE, putDocument } from '../document/written';
import { HTTP_REQUEST, HttpReader } from './http-reader';
import { readResponse, type Response } from './response';
import { EposSession, type Job } from './session';

export const NEEDS_DEVICE_XML = 'HTTP only prints and displays. Set the transport to tcp or tls';

/** ePOS-Print over HTTP. Each request has its own socket, so none is written to one that is being closed. */
export class HttpSession extends EposSession {
  readonly reader = new HttpReader();
  readonly socketPerRequest = true;

  constructor(
    channel: Channel<XmlElement>,
    host: SessionHost,
    private readonly authority: string,
  ) {
    super(channel, host);
  }

  /** An open port proves only that there is a web server. */
  async open(): Promise<void> {
    try {
      await this.ping();
    } catch (error) {
      if (!hasCode(error, 'BAD_REPLY')) throw error;
      throw new Error(`${this.authority} is a web server, but does not answer as ePOS-Print does`, {
        cause: error,
      });
    }
  }

  ping(): Promise<unknown> {
    return this.condition(LOCAL_PRINTER);
  }

  override upkeep(): Promise<void> {
    for (const { source } of this.host.events.subscribers) {
      if (source && source.type !== 'type_printer') {
        this.host.warn(
          `no events will come from ${source.id === COMMBOX ? 'boxes' : source.id}: ${NEEDS_DEVICE_XML}.`,
        );
      }
    }
    return super.upkeep();
  }

  receive(): void {
    this.channel.reset('an answer came that no request was waiting for');
  }

  submit(job: Job): Promise<Response> {
    return this.channel.exchange({
      id: HTTP_REQUEST,
      bytes: this.encode(job),
      timeout: job.timeout + this.channel.timeout,
      preparatory: job.preparatory,
      accept: (reply) => ({ result: decode(reply, job) }),
    });
  }

  private encode({ kind, deviceId, document, timeout, jobId }: Job): Buffer {
    const parameter = element('parameter', { xmlns: PRINT_NAMESPACE }, [leaf('printjobid', jobId)]);
    const envelope = element('s:Envelope', { 'xmlns:s': SOAP_NAMESPACE }, [
      jobId === undefined ? undefined : element('s:Header', {}, [parameter]),
      element('s:Body', {}, [DOCUMENT_PLACE]),
    ]);
    const body = `<?xml version="1.0" encoding="utf-8"?>${putDocument(writeXml(envelope), document)}`;
    const path = kind === 'print' ? PRINT_PATH : DISPLAY_PATH;
    const head = [
      `POST ${path}?devid=${encodeURIComponent(deviceId)}&timeout=${timeout} HTTP/1.1`,
      `Host: ${this.authority}`,
      'Content-Type: text/xml; charset=utf-8',
      'SOAPAction: ""',
      'If-Modified-Since: Thu, 01 Jan 1970 00:00:00 GMT',
      `Content-Length: ${Buffer.byteLength(body)}`,
      'Connection: close',
    ];
    return Buffer.from(`${head.join('\r\n')}\r\n\r\n${body}`);
  }
}

function decode(reply: XmlElement, { jobId }: Job): Response {
  const httpStatus = Number(reply.attribute('status'));
  const problem = `the printer's web server answered with HTTP status ${httpStatus}`;
  // A server error may come after the job was passed on.
  if (httpStatus >= 500 || (httpStatus > 200 && httpStatus < 300))
    throw outcomeUnknown(problem, { httpStatus });
  if (httpStatus !== 200) {
    const remedy = 'Check that ePOS-Print is enabled, and whether the printer demands HTTPS.';
    throw new MarklineError('DEVICE_REFUSED', `${problem}. ${remedy}`, { httpStatus });
  }
  const echoed = findAll(reply.children, 'printjobid')[0]?.text.trim();
  if (jobId !== undefined && echoed && echoed !== jobId) throw badReply('it is the result of another job');
  return readResponse(findAll(reply.children, 'response')[0]);
}
