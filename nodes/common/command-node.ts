import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { snapshot } from '../../src/actions/snapshot';
import { weigh } from '../../src/actions/weigh';
import { hasCode } from '../../src/errors';
import { Lane } from '../../src/link/lane';
import { ActionForm, type ActionSet } from './action-form';
import { answerMessages, type Turn } from './answers';
import type { Device } from './device';
import type { Appearance, Described, NodeModule, SavedNode } from './node-module';
import { Ports } from './ports';
import { devices } from './registry';
import { describeAny } from './results';
import { deviceStatus, failureStatus, NO_DEVICE, progressStatus, resultStatus, StatusLine } from './status';

export interface CommandDefinition<Target> extends ActionSet<Target>, Described {
  readonly appearance: Appearance;
  readonly deviceTypes: readonly string[];
  /** What the actions act on: the device's client, or its simulator. */
  readonly targetOf: (device: Device) => Target | Promise<Target>;
  /** Whether this node works without the device's main connection, which it then leaves alone. */
  readonly isDetached?: (saved: SavedNode) => boolean;
  /** Its failures say nothing of the device, and stay out of its log. */
  readonly isUnlogged?: boolean;
  /** A few words on a result, for the status. With none, the device's state is the result. */
  readonly describeResult?: (result: unknown) => string | undefined;
  /** The message property that it sets to the device's name, for a node further on. */
  readonly namesDeviceIn?: string;
  /** Adds to the saved form what only Node-RED knows. */
  readonly complete?: (saved: SavedNode, RED: NodeAPI) => SavedNode;
  /** Hides from the actions what a message only carries along. */
  readonly screen?: (msg: NodeMessage, saved: SavedNode) => NodeMessage;
  /** For a node that gets its actions' input from more than the payload. */
  readonly prepare?: (node: Node, saved: SavedNode, RED: NodeAPI) => Preparation | undefined;
}

/** Resolves to the action's input, or to nothing where the message's own counts. It gets one message at a time. */
export type Preparation = (msg: NodeMessage) => Promise<object | undefined>;

/** The one path from a message to an action, and from there to the output or to Catch. */
export function commandNode<Target>(definition: CommandDefinition<Target>): NodeModule {
  return {
    description: { kind: 'command', ...definition },
    start(node, given, RED) {
      const saved = definition.complete?.(given, RED) ?? given;
      new CommandRunner(
        new Ports(node, saved, RED),
        saved,
        definition,
        definition.prepare?.(node, saved, RED),
      ).listen();
    },
  };
}

class CommandRunner<Target> {
  private readonly status: StatusLine;
  private readonly form: ActionForm<Target>;
  private readonly detached: boolean;
  private readonly preparing = new Lane(Infinity);
  private shown?: { device: Device; unfollow?: () => void };

  constructor(
    private readonly ports: Ports,
    private readonly saved: SavedNode,
    private readonly definition: CommandDefinition<Target>,
    private readonly prepare: Preparation | undefined,
  ) {
    this.status = new StatusLine(ports.node);
    this.form = new ActionForm(saved, definition);
    this.detached = definition.isDetached?.(saved) ?? false;
  }

  listen(): void {
    if (this.form.needsTarget({})) this.attach();
    this.ports.node.on('close', () => this.shown?.unfollow?.());
    answerMessages(this.ports, (msg, turn) =>
      this.form.needsTarget(msg) ? this.answer(msg, turn) : this.answerAlone(msg, turn),
    );
  }

  private inputOf(msg: NodeMessage): NodeMessage {
    const asked = this.form.takesInput(msg) ? this.ports.read(msg) : msg;
    return this.definition.screen?.(asked, this.saved) ?? asked;
  }

  private attach(): void {
    const device = devices.configured(this.saved.device, this.definition.deviceTypes);
    if (!this.detached) device?.client?.connect();
    if (device) this.follow(device);
    else if (this.saved.device) this.status.show(NO_DEVICE);
  }

  /** The status goes on telling of the device, if the node has one to tell of. */
  private async answerAlone(msg: NodeMessage, { signal }: Turn): Promise<unknown> {
    try {
      const { action, input } = this.form.read(this.inputOf(msg));
      const result = await action.invokeAlone?.(input, { signal });
      if (!this.shown) this.status.show(resultStatus(describeAny(result)));
      return result;
    } catch (error) {
      if (!this.shown) this.status.show(failureStatus(error));
      throw error;
    }
  }

  private async answer(msg: NodeMessage, turn: Turn): Promise<unknown> {
    let device: Device | undefined;
    try {
      device = devices.forMessage(this.saved.device, msg.device, this.definition.deviceTypes);
      turn.label = device.label;
      if (!this.definition.isUnlogged) turn.log = device.log;
      if (!turn.signal.aborted) this.follow(device);
      const running = this.run(msg, device, turn.signal);
      const result = await (this.definition.isUnlogged ? running : device.count(running));
      if (this.definition.namesDeviceIn) msg[this.definition.namesDeviceIn] = devices.handleOf(device);
      if (device === this.shown?.device) this.showResult(result, device);
      return result;
    } catch (error) {
      // That the device is offline says more than that a message failed.
      const isOffline = device && !this.detached && device.client?.state !== 'connected';
      if (!isOffline || hasCode(error, 'INVALID_INPUT'))
        this.status.show(failureStatus(error), device ?? this.shown?.device);
      throw error;
    }
  }

  private async run(msg: NodeMessage, device: Device, signal: AbortSignal): Promise<unknown> {
    const { action, input } = this.form.read(
      this.prepare ? await this.prepareInTurn(this.prepare, msg, device, signal) : this.inputOf(msg),
    );
    const target = this.definition.targetOf(device);
    const progress = (text: string): void => {
      if (!signal.aborted) this.status.show(progressStatus(text), device);
    };
    const running = action.invoke(target instanceof Promise ? await target : target, input, {
      signal,
      progress,
    });
    const { printing, condition } = device.family;
    if (action !== printing?.action) return await running;
    const see = (outcome: unknown): void => {
      const seen = condition.faults?.afterPrint?.(input, outcome);
      if (seen) device.log?.see(seen);
    };
    running.then(see, see);
    const result = await running;
    device.confirmedPrints += printing.confirmedIn(result);
    return result;
  }

  /** A slow context store must not let a later label overtake an earlier one. */
  private prepareInTurn(
    prepare: Preparation,
    given: NodeMessage,
    { client }: Device,
    signal: AbortSignal,
  ): Promise<NodeMessage> {
    const msg = { ...given, ...snapshot({ payload: given.payload }) };
    const run = async (): Promise<NodeMessage> => {
      const payload = await prepare(msg);
      return payload ? { ...msg, payload } : this.inputOf(msg);
    };
    const queue = (): Promise<NodeMessage> => this.preparing.run({ signal, kind: 'prepare', run });
    // Any property may be read, but an HTTP request's objects lead to the whole server.
    return client?.queueBudget?.hold(weigh({ ...msg, req: undefined, res: undefined }), queue) ?? queue();
  }

  private showResult(result: unknown, device: Device): void {
    const { describeResult } = this.definition;
    const own = deviceStatus(device);
    // That a question was answered says less than a fault.
    const isFine = this.detached || own.fill === 'green';
    const text = describeResult ? describeResult(result) : isFine ? describeAny(result) : undefined;
    this.status.show(text === undefined ? own : resultStatus(text), device);
  }

  /** A node that serves a fleet shows the device that it used last. */
  private follow(device: Device): void {
    if (device === this.shown?.device) return;
    this.shown?.unfollow?.();
    this.shown = { device, unfollow: this.detached ? undefined : this.status.follow(device) };
  }
}
