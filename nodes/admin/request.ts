import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NodeAPI } from 'node-red';

export interface Request {
  readonly RED: NodeAPI;
  readonly body: unknown;
  /** From the path and the query. */
  readonly names: Readonly<Record<string, unknown>>;
  /** For the routes that take or give a file. */
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}
