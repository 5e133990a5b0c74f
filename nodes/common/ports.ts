/** Where a node takes its input from, where it puts its result, and whether failures have an output. */
import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { isList, isPlainObject, show } from '../../src/actions/check';
import { invalidInput, MarklineError } from '../../src/errors';
import type { SavedNode } from './node-module';

const FAILURE_OUTPUT = 1;
/** As for a Catch node, so that a failure that is wired back to the input does not circle for ever. */
const MAX_FAILURES = 9;

/** Node-RED sets nothing under the first three, and keeps the last for itself. */
const RESERVED = new Set<Step>(['__proto__', 'constructor', 'prototype', '_msgid']);

type Step = string | number;

/** Nothing, for the payload. */
export function pathIn(saved: unknown): string | undefined {
  const path = typeof saved === 'string' ? saved.trim().replace(/^msg\./, '') : '';
  return path === '' || path === 'payload' ? undefined : path;
}

/** A list loses a named property when Node-RED copies the message, and a frozen object ignores it without a word. */
function canHold(holder: unknown, step: Step): boolean {
  if (holder === undefined) return true;
  const fits = isPlainObject(holder) || (isList(holder) && typeof step === 'number');
  return fits && Object.isExtensible(holder);
}

/** What stands before each step of the path, and at its end. */
function follow(msg: NodeMessage, steps: readonly Step[]): unknown[] {
  let value: unknown = msg;
  const next = (step: Step): unknown =>
    (value = typeof value === 'object' && value !== null ? Reflect.get(value, step) : undefined);
  return [msg, ...steps.map(next)];
}

export class Ports {
  private readonly from?: string;
  private readonly to?: string;
  private readonly hasFailureOutput: boolean;

  constructor(
    readonly node: Node,
    saved: SavedNode,
    private readonly RED: NodeAPI,
  ) {
    this.from = pathIn(saved.inputProperty);
    this.to = pathIn(saved.outputProperty);
    this.hasFailureOutput = Number(saved.outputs) === FAILURE_OUTPUT + 1;
  }

  /** The message with its input as the payload. Without the input, an action could take a wider scope than was meant. */
  read(msg: NodeMessage): NodeMessage {
    const asked = this.readIfThere(msg);
    if (this.from === undefined || asked.payload != null) return asked;
    throw invalidInput(`msg.${this.from} is missing, and the node reads its input from there.`);
  }

  readIfThere(msg: NodeMessage): NodeMessage {
    return this.from === undefined
      ? msg
      : { ...msg, payload: follow(msg, this.stepsOf(this.from, msg)).at(-1) };
  }

  /** Before anything is done, so that no result is left without a place. */
  requirePlace(msg: NodeMessage): void {
    if (this.to === undefined) return;
    const steps = this.stepsOf(this.to, msg);
    const holders = follow(msg, steps);
    for (const [at, step] of steps.entries()) {
      const refuse = (reason: string): Error =>
        invalidInput(`the result cannot go to msg.${String(this.to)}, since ${reason}.`);
      if (RESERVED.has(step)) throw refuse(`the name ${step} is reserved`);
      if (!canHold(holders[at], step)) throw refuse(`${show(holders[at])} is in the way`);
    }
  }

  /** Another node may have changed the message since `requirePlace`. The error's `cause` then keeps the result. */
  write(msg: NodeMessage, result: unknown): NodeMessage {
    if (this.to === undefined) return Object.assign(msg, { payload: result });
    try {
      this.requirePlace(msg);
      if (this.RED.util.setMessageProperty(msg, this.to, result, true)) return msg;
    } catch {
      // Told below, and not as INVALID_INPUT, which would invite sending it again.
    }
    throw new Error(`msg.${this.to} cannot be set, so the result is in msg.error.cause`, { cause: result });
  }

  /** A result that no message has asked for. */
  announce(msg: NodeMessage, result: unknown): void {
    try {
      this.requirePlace(msg);
    } catch (error) {
      this.node.error(error, { ...msg, payload: result });
      return;
    }
    this.node.send(this.write(msg, result));
  }

  /** A failure that no message has caused. */
  report(error: Error, msg: NodeMessage): void {
    if (!this.divert(error, msg)) this.node.error(error, msg);
  }

  /** Sends a failure on the second output, in the shape that Catch gives it. Returns false if it would be lost there. */
  divert(error: Error, msg: NodeMessage): boolean {
    if (!this.hasFailureOutput || !this.isWired(FAILURE_OUTPUT)) return false;
    const { id, type, name } = this.node;
    const earlier = isPlainObject(msg.error) && isPlainObject(msg.error.source) ? msg.error.source : {};
    const count = earlier.id === id ? Number(earlier.count) + 1 : 1;
    if (!(count <= MAX_FAILURES)) return false;
    const details = error instanceof MarklineError && { code: error.code, cause: error.cause };
    const failed = {
      ...msg,
      ...('error' in msg && { _error: msg.error }),
      error: { message: error.message, source: { id, type, name, count }, ...details },
    };
    this.node.send([null, failed]);
    return true;
  }

  /** A deploy may rewire a node without restarting it, and a wire may end at a disabled node or a bare junction. */
  isWired(output: number, from: Node = this.node, seen = new Set<string>()): boolean {
    const wires: unknown = Reflect.get(from, 'wires');
    const targets = isList(wires) ? wires[output] : undefined;
    const running = (id: string): Node | null => this.RED.nodes.getNode(id);
    const leadsOn = (id: string): boolean => {
      const target = running(id);
      if (target?.type !== 'junction') return Boolean(target);
      return !seen.has(id) && this.isWired(0, target, seen.add(id));
    };
    return isList(targets) && targets.map(String).some(leadsOn);
  }

  private stepsOf(path: string, msg: NodeMessage): Step[] {
    const normalise: (path: string, msg: NodeMessage) => Step[] =
      this.RED.util.normalisePropertyExpression.bind(this.RED.util);
    try {
      return normalise(path, msg);
    } catch {
      throw invalidInput(
        path.includes('[msg.')
          ? `msg.${path} names no property in this message.`
          : `msg.${path} is no property's name. Correct it in the node.`,
      );
    }
  }
}
