import type { Node, NodeMessage } from 'node-red';
import { MarklineError } from '../../src/errors';
import { PendingMessages } from './pending-messages';

/** One message's time in a node. */
export interface Turn {
  /** Aborts when the node closes. */
  readonly signal: AbortSignal;
  /** Set to name the device or pool in an error. */
  label?: string;
}

/** Sends each message on with its answer as the payload, or fails it: exactly once, also on a redeploy. */
export function answerMessages(node: Node, answer: (msg: NodeMessage, turn: Turn) => Promise<unknown>): void {
  const pending = new PendingMessages();
  node.on('input', (msg, send, done) => {
    const turn: Turn = { signal: pending.signal };
    pending.track(answer(msg, turn), {
      succeeded: (result) => {
        send(Object.assign(msg, { payload: result }));
        done();
      },
      failed: (error) => {
        const isOurs = error instanceof MarklineError && turn.label !== undefined;
        done(isOurs ? error.reworded(`${turn.label}: ${error.message}`) : error);
      },
    });
  });
  node.on('close', (done: () => void) => void pending.close().then(done));
}
