/** Where a node takes its input from, where it puts its result, and whether failures have an output. */
import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { isList, isPlainObject, show } from '../../src/actions/check';
import { invalidInput, MarklineError } from '../../src/errors';
import type { SavedNode } from './node-module';

const FAILURE_OUTPUT = 1;
/** As for a Catch node, so that a failure that is wired back to the input does not circle for ever. */
const MAX_FAILURES = 9;

function pathIn(saved: unknown): string | undefined {
  const path = typeof saved === 'string' ? saved.trim().replace(/^msg\./, '') : '';
  return path === '' || path === 'payload' ? undefined : path;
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
    return this.from === undefined ? msg : { ...msg, payload: this.follow(msg, this.from).at(-1) };
  }

  /** Before anything is done, so that no result is left without a place. */
  requirePlace(msg: NodeMessage): void {
    if (this.to === undefined) return;
    const parents = this.follow(msg, this.to).slice(0, -1);
    const obstacle = parents.find(
      (parent) =>
        parent !== undefined && (typeof parent !== 'object' || parent === null || Buffer.isBuffer(parent)),
    );
    if (obstacle !== undefined)
      throw invalidInput(`the result cannot go to msg.${this.to}, since ${show(obstacle)} is in the way.`);
  }

  write(msg: NodeMessage, result: unknown): NodeMessage {
    if (this.to === undefined) msg.payload = result;
    else if (!this.RED.util.setMessageProperty(msg, this.to, result, true))
      throw new Error(`msg.${this.to} cannot be set`);
    return msg;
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
      error: { message: error.message, source: { id, type, name, count }, ...details },
    };
    this.node.send([null, failed]);
    return true;
  }

  /** A deploy may rewire a node without restarting it, and a wire may end at a disabled node. */
  isWired(output: number): boolean {
    const wires: unknown = Reflect.get(this.node, 'wires');
    const targets = isList(wires) ? wires[output] : undefined;
    return isList(targets) && targets.some((id) => Boolean(this.RED.nodes.getNode(String(id))));
  }

  /** What stands at each step of the path. */
  private follow(msg: NodeMessage, path: string): unknown[] {
    let steps: (string | number)[];
    try {
      const normalise: (path: string, msg: NodeMessage) => (string | number)[] =
        this.RED.util.normalisePropertyExpression.bind(this.RED.util);
      steps = normalise(path, msg);
    } catch {
      throw invalidInput(`msg.${path} is no property's name. Correct it in the node.`);
    }
    let value: unknown = msg;
    return steps.map(
      (step) => (value = typeof value === 'object' && value !== null ? Reflect.get(value, step) : undefined),
    );
  }
}
