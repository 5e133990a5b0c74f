/** The editor's routes. Their code is loaded with the first request. */
import type { NodeAPI } from 'node-red';
import type { Answer } from '../common/views';
import type * as Handlers from './handlers';

const READ = ['markline.read'];
const WRITE = ['markline.write'];
/** A dialog's settings can aim stored secrets and variables at any address, and name any file, as a deploy can. */
const DEPLOY = ['markline.write', 'flows.write'];

const ROUTES: readonly [method: 'get' | 'post', path: string, needs: string[], keyof typeof Handlers][] = [
  ['get', 'overview', READ, 'overview'],
  ['get', 'devices/:id/trace', READ, 'trace'],
  ['get', 'devices/:id/receipt', READ, 'receipt'],
  ['get', 'devices/:id/label', READ, 'lastLabel'],
  ['get', 'devices/:id/log', READ, 'log'],
  ['get', 'queues/:id/jobs', READ, 'jobs'],
  ['get', 'pools/:id/lookup', READ, 'lookup'],
  // Free codes are worth something to a forger.
  ['get', 'pools/:id/export', WRITE, 'exportFile'],
  ['post', 'pools/:id/import', WRITE, 'importFile'],
  ['post', 'devices/:id/simulator/:action', WRITE, 'operate'],
  ['post', 'preview', WRITE, 'preview'],
  ['post', 'label', DEPLOY, 'label'],
  ['post', 'test', DEPLOY, 'test'],
  ['post', 'frames', DEPLOY, 'frames'],
  ['post', 'picks/:list', DEPLOY, 'picks'],
];

export = (RED: NodeAPI): void => {
  for (const [method, path, needs, handler] of ROUTES) {
    const guards = needs.map((permission) => RED.auth.needsPermission(permission));
    RED.httpAdmin[method](`/markline/${path}`, ...guards, (request, response) => {
      const answer = async (): Promise<Answer<unknown>> => {
        try {
          const body: unknown = request.body;
          const handlers = await import('./handlers.js');
          const names = { ...request.query, ...request.params };
          return { result: await handlers[handler]({ RED, body, names, request, response }) };
        } catch (error) {
          return { problem: error instanceof Error ? error.message : String(error) };
        }
      };
      void answer().then((found) => {
        if (response.headersSent || response.destroyed) return;
        // A refused upload is read to its end, or the browser would show a network error in place of the reason.
        request.resume();
        response.set('Cache-Control', 'no-store').json(found);
      });
    });
  }
};
