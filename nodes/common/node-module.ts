import type { NodeAPI, NodeDef } from 'node-red';
import type * as v from 'valibot';
import type { ActionDescription } from '../../src/actions/action';

/** A node's saved properties, none of which can be trusted to have its type. */
export type SavedNode = NodeDef & Readonly<Record<string, unknown>>;

/** What the nodes of one printer family have in common. */
export interface Appearance {
  readonly color: string;
  readonly icon: string;
}

export interface EventDescription {
  readonly summary: string;
  readonly payload: string;
}

interface Described {
  readonly type: string;
  /** The node's own saved fields, beside those that every node of its kind has. */
  readonly settings?: v.ObjectEntries;
}

interface FlowNodeDescription extends Described {
  readonly appearance: Appearance;
  /** The config node types that `device` may point to. */
  readonly deviceTypes: readonly string[];
}

export interface DeviceNodeDescription extends Described {
  readonly kind: 'device';
  readonly credentials: Readonly<Record<string, { readonly type: 'text' | 'password' }>>;
}

export interface CommandNodeDescription extends FlowNodeDescription {
  readonly kind: 'command';
  readonly actions: Readonly<Record<string, ActionDescription<unknown>>>;
}

export interface EventNodeDescription extends FlowNodeDescription {
  readonly kind: 'event';
  readonly events: Readonly<Record<string, EventDescription>>;
}

export type NodeDescription = DeviceNodeDescription | CommandNodeDescription | EventNodeDescription;

/** What Node-RED loads. The build makes the node's form, help tables and reference from `description`. */
export interface NodeModule {
  (RED: NodeAPI): void;
  readonly description: NodeDescription;
}

export function nodeModule(description: NodeDescription, register: (RED: NodeAPI) => void): NodeModule {
  return Object.assign(register, { description });
}

/** The editor saves a field that was left empty as "". */
export function withoutBlanks(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== '' && value != null));
}
