/** Epson's SDK runs in a web page, whose browser asks before it lets it print. */
import type { IncomingMessage, ServerResponse } from 'node:http';

/** Admits any origin, since a printer serves no page of the till's. Returns whether it has answered a preflight. */
export function answerCors(request: IncomingMessage, response: ServerResponse): boolean {
  response.setHeader('Access-Control-Allow-Origin', '*');
  if (request.method !== 'OPTIONS') return false;
  response
    .writeHead(204, {
      'Access-Control-Allow-Methods': 'POST',
      'Access-Control-Allow-Headers': 'Content-Type, If-Modified-Since, SOAPAction',
    })
    .end();
  return true;
}
