import type { Node, NodeMessage } from 'node-red';
import { MarklineError } from '../../src/errors';
import { toError } from '../../src/errors/to-error';
import type { DeviceLog } from '../../src/link/log';
import { areFlowsStopping, onFlowsStarted } from './deploys';
import { sourceOf } from './log';
import { PendingMessages } from './pending-messages';
import type { Ports } from './ports';
import { showRefusal } from './status';
import { StopTally } from './stop-tally';

/** One message's time in a node. */
export interface Turn {
  /** Aborts when the node closes. */
  readonly signal: AbortSignal;
  /** Set to name the device or pool in an error. */
  label?: string;
  /** Set to have a failure entered in a device's log. */
  log?: DeviceLog;
  /** Set to send the answer on another output than the first, counted from 0; or with null on none. */
  output?: number | null;
}

type Done = (error?: Error) => void;

/**
 * Sends each message on with its answer, or fails it: exactly once, also on a redeploy.
 * What may reach no other node goes to the log.
 */
export function answerMessages(
  ports: Ports,
  answer: (msg: NodeMessage, turn: Turn) => Promise<unknown>,
): void {
  const { node } = ports;
  const pending = new PendingMessages();
  let tally = new StopTally();
  const isStopping = (): boolean => pending.signal.aborted || areFlowsStopping();
  const logTally = (): void => {
    const line = tally.describe();
    if (line !== undefined) node.warn(line);
  };
  const answerGuarded = async (msg: NodeMessage, turn: Turn): Promise<unknown> => {
    try {
      ports.requirePlace(msg);
    } catch (error) {
      showRefusal(node, error);
      throw error;
    }
    return await answer(msg, turn);
  };

  node.on('input', (msg, send, done) => {
    const turn: Turn = { signal: pending.signal };
    pending.track(answerGuarded(msg, turn), {
      succeeded: (result) => {
        if (isStopping()) tally.addFinished();
        const { output = 0 } = turn;
        const sendOn = (): void => {
          if (output === null) return;
          ports.write(msg, result);
          send(output === 0 ? msg : [...Array.from({ length: output }, () => null), msg]);
        };
        passOn(node, sendOn, done);
      },
      failed: (error) => {
        if (isStopping()) tally.addFailure(error);
        turn.log?.failure(error, sourceOf(node));
        const isOurs = error instanceof MarklineError && turn.label !== undefined;
        const named = isOurs ? error.reworded(`${turn.label}: ${error.message}`) : error;
        // Without `done`, since a flow may take a Complete node for proof that the work was done.
        if (isStopping() || !divert(ports, named, msg)) fail(node, named, done);
      },
    });
  });

  // A node that outlives a deploy may have lost its device and its Catch node in it.
  const unfollow = onFlowsStarted(() => {
    if (tally.failures > 0) logTally();
    tally = new StopTally();
  });
  node.on('close', (done: () => void) => {
    unfollow();
    void pending.close().then(logTally).then(done, done);
  });
}

// Node-RED copies a message for a second wire and for Catch and Complete nodes. That throws on deep nesting and on
// getters that throw, which outside an input handler would end the process.

function passOn(node: Node, send: () => void, done: Done): void {
  try {
    send();
  } catch (thrown) {
    const { message, cause } = toError(thrown);
    const problem = `its message could not be passed on to every wire (${message})`;
    const options = cause === undefined ? {} : { cause };
    fail(node, new Error(`the request was carried out, but ${problem}.`, options), done);
    return;
  }
  try {
    done();
  } catch (thrown) {
    node.error(`a message was sent on, but no Complete node could be told (${toError(thrown).message}).`);
  }
}

function divert(ports: Ports, error: Error, msg: NodeMessage): boolean {
  try {
    return ports.divert(error, msg);
  } catch {
    return false;
  }
}

function fail(node: Node, error: Error, done: Done): void {
  try {
    done(error);
  } catch (thrown) {
    const code = error instanceof MarklineError ? `${error.code}: ` : '';
    node.error(
      `${code}${error.message} No Catch node could be given the message (${toError(thrown).message}).`,
    );
  }
}
