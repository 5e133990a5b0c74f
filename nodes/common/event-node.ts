import type { Node, NodeMessage } from 'node-red';
import { isList } from '../../src/actions/check';
import { messageOf } from '../../src/errors';
import type { Interest } from '../../src/link/event-hub';
import type { Appearance, Described, EventDescription, NodeModule, SavedNode } from './node-module';
import { devices } from './registry';
import { NO_DEVICE, StatusLine, WRONG_SETTINGS } from './status';

export interface EventDefinition extends Described {
  readonly appearance: Appearance;
  readonly deviceTypes: readonly string[];
  readonly events: Readonly<Record<string, EventDescription>>;
  /** What the node's own settings add to its subscription. Throws when they are wrong. */
  readonly interestOf?: (saved: SavedNode) => Interest;
}

/** The one path from a device's events to messages. */
export function eventNode(definition: EventDefinition): NodeModule {
  return {
    description: { kind: 'event', ...definition },
    start: (node, saved) => listen(node, saved, definition),
  };
}

function listen(node: Node, saved: SavedNode, { deviceTypes, interestOf }: EventDefinition): void {
  const status = new StatusLine(node);
  const device = devices.configured(saved.device, deviceTypes);
  if (!device) {
    status.show(NO_DEVICE);
    node.error(
      "the node's device is missing or disabled, so no events will arrive. Choose a device in the node.",
    );
    return;
  }
  let interest: Interest;
  try {
    interest = { events: readNames(saved.events), ...interestOf?.(saved) };
  } catch (error) {
    status.show(WRONG_SETTINGS);
    node.error(`the node's settings are wrong, so no events will arrive: ${messageOf(error)}`);
    return;
  }
  // A device that is up tells its state at once, when the nodes further on may not exist yet.
  let early: NodeMessage[] | undefined = [];
  const release = (): void => {
    for (const msg of early ?? []) node.send(msg);
    early = undefined;
  };
  const starting = setImmediate(release);
  const unsubscribe = device.client?.subscribe(interest, ({ topic, payload }) => {
    const msg = { topic, payload, device: devices.handleOf(device) };
    if (early) early.push(msg);
    else node.send(msg);
  });
  const unfollow = status.follow(device);
  node.on('close', () => {
    clearImmediate(starting);
    unsubscribe?.();
    unfollow();
  });
}

/** A list, or comma-separated text such as an environment variable gives. */
export function readNames(saved: unknown): string[] {
  return (isList(saved) ? saved : [saved])
    .flatMap((item) => (typeof item === 'string' ? item.split(',') : []))
    .map((name) => name.trim())
    .filter((name) => name !== '');
}
