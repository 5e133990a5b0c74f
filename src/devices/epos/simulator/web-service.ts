import { createServer, type IncomingMessage, type Server } from 'node:http';
import {
  DISPLAY_PATH,
  LOCAL_DISPLAY,
  LOCAL_PRINTER,
  PRINT_NAMESPACE,
  PRINT_PATH,
  SOAP_NAMESPACE,
} from '../tables/constants';
import { element, leaf, writeXml, type XmlElement } from '../../../xml';
import { answerCors } from './cors';
import { MAX_REQUEST_BYTES, readRequest } from './device-service';
import type { Hardware } from './peripherals';

const failure = (code: string): XmlElement =>
  element('response', { xmlns: PRINT_NAMESPACE, success: false, code, status: 0 });

async function readBody(request: AsyncIterable<Buffer>): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) if ((size += chunk.length) <= MAX_REQUEST_BYTES) chunks.push(chunk);
  return size > MAX_REQUEST_BYTES ? undefined : Buffer.concat(chunks);
}

/** Resolves to the envelope's children, unless the result is lost. */
async function answer(
  request: IncomingMessage,
  url: URL,
  { printer, display, behaviour }: Hardware,
): Promise<(XmlElement | undefined)[] | undefined> {
  const body = await readBody(request);
  const part = (name: string): XmlElement | undefined =>
    envelope?.children.find((child) => child.name.endsWith(`:${name}`))?.children[0];
  const envelope = body && readRequest(body);
  const [parameter, document] = [part('Header'), part('Body')];
  const deviceId = url.searchParams.get('devid') ?? parameter?.textOf('devid');
  const jobId = parameter?.textOf('printjobid');
  let response: XmlElement | undefined;
  if (!body) response = failure('RequestEntityTooLarge');
  else if (url.pathname === DISPLAY_PATH)
    response = deviceId === LOCAL_DISPLAY ? display.submit(document) : failure('EDSP_NOT_FOUND');
  else if (deviceId !== LOCAL_PRINTER) response = failure('DeviceNotFound');
  else response = await printer.submit(document, jobId ?? '', jobId !== undefined);
  if (!response) return undefined;
  const echo = element('parameter', { xmlns: PRINT_NAMESPACE }, [
    leaf('devid', deviceId),
    leaf('printjobid', behaviour.noJobIds ? undefined : jobId),
  ]);
  return [parameter && element('s:Header', {}, [echo]), element('s:Body', {}, [response])];
}

/** ePOS-Print over HTTP. The server does not listen: it is handed its connections. */
export function createWebService(hardware: Hardware): Server {
  return createServer((request, response) => {
    const url = URL.canParse(request.url ?? '', 'http://printer')
      ? new URL(request.url ?? '', 'http://printer')
      : undefined;
    const { noDisplay } = hardware.behaviour;
    if (answerCors(request, response)) return;
    if (
      request.method !== 'POST' ||
      (url?.pathname !== PRINT_PATH && (url?.pathname !== DISPLAY_PATH || noDisplay))
    ) {
      response.writeHead(404).end();
      return;
    }
    answer(request, url, hardware).then(
      (children) => {
        if (!children) return;
        const envelope = writeXml(element('s:Envelope', { 'xmlns:s': SOAP_NAMESPACE }, children));
        response
          .setHeader('Content-Type', 'text/xml; charset=utf-8')
          .end(`<?xml version="1.0" encoding="utf-8"?>${envelope}`);
      },
      () => response.destroy(),
    );
  });
}
