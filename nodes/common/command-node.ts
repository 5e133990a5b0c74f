import type { Node, NodeMessage } from 'node-red';
import type { Action, Actions } from '../../src/actions/action';
import { isPlainObject, show } from '../../src/actions/check';
import { hasCode, invalidInput, MarklineError } from '../../src/errors';
import { gatherArguments } from './arguments';
import type { Device } from './device';
import { type Appearance, type NodeModule, nodeModule, type SavedNode, withoutBlanks } from './node-module';
import { PendingMessages } from './pending-messages';
import { devices } from './registry';
import { deviceStatus, failureStatus, NO_DEVICE, StatusLine } from './status';

export interface CommandDefinition<Target> {
  readonly type: string;
  readonly appearance: Appearance;
  readonly deviceTypes: readonly string[];
  readonly actions: Actions<Target>;
  /** What the actions act on: the device's client, or its simulator. */
  readonly targetOf: (device: Device) => Target | Promise<Target>;
}

/** The one path from a message to an action, and from there to the output or to Catch. */
export function commandNode<Target>(definition: CommandDefinition<Target>): NodeModule {
  return nodeModule({ kind: 'command', ...definition }, (RED) => {
    function CommandNode(this: Node, saved: SavedNode): void {
      RED.nodes.createNode(this, saved);
      new CommandRunner(this, saved, definition).listen();
    }
    RED.nodes.registerType(definition.type, CommandNode);
  });
}

class CommandRunner<Target> {
  private readonly status: StatusLine;
  private readonly pending = new PendingMessages();
  private readonly form: Record<string, unknown>;
  private shown?: { device: Device; unfollow: () => void };

  constructor(
    private readonly node: Node,
    private readonly saved: SavedNode,
    private readonly definition: CommandDefinition<Target>,
  ) {
    this.status = new StatusLine(node);
    this.form = isPlainObject(saved.args) ? withoutBlanks(saved.args) : {};
  }

  listen(): void {
    const device = devices.configured(this.saved.device, this.definition.deviceTypes);
    device?.client?.connect();
    if (device) this.follow(device);
    else if (this.saved.device) this.status.show(NO_DEVICE);
    this.node.on('input', (msg, send, done) => this.onInput(msg, send, done));
    this.node.on('close', (done: () => void) => {
      this.shown?.unfollow();
      void this.pending.close().then(done);
    });
  }

  private onInput(msg: NodeMessage, send: (msg: NodeMessage) => void, done: (error?: Error) => void): void {
    let device: Device | undefined;
    const work = async (): Promise<unknown> => {
      device = this.chooseDevice(msg);
      this.follow(device);
      const action = this.chooseAction(msg);
      const input = gatherArguments(action, msg.payload, this.form);
      const target = this.definition.targetOf(device);
      return action.invoke(target instanceof Promise ? await target : target, input, {
        signal: this.pending.signal,
      });
    };
    this.pending.track(work(), {
      succeeded: (result) => {
        if (device && device === this.shown?.device) this.status.show(deviceStatus(device), device);
        msg.payload = result;
        send(msg);
        done();
      },
      failed: (error) => {
        // That the device is offline says more than that a message failed.
        const isOffline =
          device !== undefined && device.client?.state !== 'connected' && !hasCode(error, 'INVALID_INPUT');
        if (!isOffline) this.status.show(failureStatus(error), device ?? this.shown?.device);
        done(
          error instanceof MarklineError && device
            ? error.reworded(`${device.label}: ${error.message}`)
            : error,
        );
      },
    });
  }

  /** A node that serves a fleet shows the device that it used last. */
  private follow(device: Device): void {
    if (device === this.shown?.device || this.pending.signal.aborted) return;
    this.shown?.unfollow();
    this.shown = { device, unfollow: this.status.follow(device) };
  }

  private chooseDevice(msg: NodeMessage): Device {
    const { deviceTypes } = this.definition;
    if (!this.saved.device) return devices.chosen(msg.device, deviceTypes);
    const device = devices.configured(this.saved.device, deviceTypes);
    if (!device) throw invalidInput("the node's device is missing or disabled. Choose a device in the node.");
    return device;
  }

  private chooseAction(msg: NodeMessage): Action<Target> {
    const { actions } = this.definition;
    const name: unknown = this.saved.action || msg.action;
    const action = typeof name === 'string' && Object.hasOwn(actions, name) ? actions[name] : undefined;
    if (action) return action;
    const problem = name === undefined ? 'action is missing' : `action ${show(name)} is unknown`;
    throw invalidInput(
      `${problem}. Choose one in the node, or set msg.action to one of: ${Object.keys(actions).join(', ')}.`,
    );
  }
}
