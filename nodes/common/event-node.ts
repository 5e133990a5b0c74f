import type { Node } from 'node-red';
import type * as v from 'valibot';
import { isList } from '../../src/actions/check';
import {
  type Appearance,
  type EventDescription,
  type NodeModule,
  nodeModule,
  type SavedNode,
} from './node-module';
import { devices } from './registry';
import { NO_DEVICE, StatusLine } from './status';

export interface EventDefinition {
  readonly type: string;
  readonly appearance: Appearance;
  readonly deviceTypes: readonly string[];
  readonly events: Readonly<Record<string, EventDescription>>;
  readonly settings?: v.ObjectEntries;
}

/** The one path from a device's events to messages. */
export function eventNode(definition: EventDefinition): NodeModule {
  return nodeModule({ kind: 'event', ...definition }, (RED) => {
    function EventNode(this: Node, saved: SavedNode): void {
      RED.nodes.createNode(this, saved);
      listen(this, saved, definition);
    }
    RED.nodes.registerType(definition.type, EventNode);
  });
}

function listen(node: Node, saved: SavedNode, { deviceTypes }: EventDefinition): void {
  const status = new StatusLine(node);
  const device = devices.configured(saved.device, deviceTypes);
  if (!device) {
    status.show(NO_DEVICE);
    node.error(
      "the node's device is missing or disabled, so no events will arrive. Choose a device in the node.",
    );
    return;
  }
  const interest = { events: readNames(saved.events), identifiers: readNames(saved.identifiers) };
  const unsubscribe = device.client?.subscribe(interest, ({ topic, payload }) => {
    node.send({ topic, payload, device: devices.handleOf(device) });
  });
  const unfollow = status.follow(device);
  node.on('close', () => {
    unsubscribe?.();
    unfollow();
  });
}

/** A list, or comma-separated text such as an environment variable gives. */
function readNames(saved: unknown): string[] {
  return (isList(saved) ? saved : [saved])
    .flatMap((item) => (typeof item === 'string' ? item.split(',') : []))
    .map((name) => name.trim())
    .filter((name) => name !== '');
}
