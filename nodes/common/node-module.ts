import { join } from 'node:path';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import * as v from 'valibot';
import type { ActionDescription, CheckedInput } from '../../src/actions/action';
import { check, isPlainObject } from '../../src/actions/check';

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

export interface Described {
  /** Names a file of `common/locales` with strings that nodes of several families have. */
  readonly sharedStrings?: string;
  readonly type: string;
  /** The node's own saved fields, beside those that every node of its kind has. */
  readonly settings?: v.ObjectEntries;
  /** The settings' labels that are the same in every language. */
  readonly labels?: Readonly<Record<string, string>>;
  /** The settings and credentials that matter only while another setting has one of these values. */
  readonly shownWhen?: Readonly<Record<string, readonly [setting: string, ...values: string[]]>>;
  /** For a setting or an action's field: the list that the editor fetches from the device to pick from. */
  readonly picks?: Readonly<Record<string, string>>;
  /** Forms for the keys of an action's field, each for one value of its field `by`. */
  readonly parts?: {
    readonly of: string;
    readonly by: string;
    readonly forms: Record<string, v.ObjectEntries>;
  };
}

interface FlowNodeDescription extends Described {
  readonly appearance: Appearance;
  /** The config node types that `device` may point to. With none, the node has no such field. */
  readonly deviceTypes: readonly string[];
}

export interface DeviceNodeDescription extends Described {
  /** `config` is a config node that is no device. */
  readonly kind: 'device' | 'config';
  /** The config node types that it can list. */
  readonly deviceTypes?: readonly string[];
  /** The settings that stand below the connection test. */
  readonly below?: readonly string[];
  readonly credentials: Readonly<Record<string, { readonly type: 'text' | 'password' }>>;
}

export interface CommandNodeDescription extends FlowNodeDescription {
  readonly kind: 'command';
  /** It works by itself on its own device, and a message usually names the action. */
  readonly needsDevice?: boolean;
  readonly actions: Readonly<Record<string, ActionDescription<unknown>>>;
  readonly defaultAction?: string;
  /** It reads the message although no action has a field. */
  readonly readsInput?: boolean;
  /** The strings that name its outputs, where it has several. */
  readonly outputs?: readonly string[];
}

export interface EventNodeDescription extends FlowNodeDescription {
  readonly kind: 'event';
  readonly events: Readonly<Record<string, EventDescription>>;
}

export type NodeDescription = DeviceNodeDescription | CommandNodeDescription | EventNodeDescription;

/** A node type. The build makes its entry file, form, help tables and reference from `description`. */
export interface NodeModule {
  readonly description: NodeDescription;
  /** Brings a newly created node to life. */
  readonly start: (node: Node, saved: SavedNode, RED: NodeAPI) => void;
}

/** A node's own fields, checked. Throws `INVALID_INPUT`. */
export function readSettings<Settings extends v.ObjectEntries>(
  settings: Settings,
  saved: Readonly<Record<string, unknown>>,
): CheckedInput<Settings> {
  return check(v.object(settings), withoutBlanks(saved));
}

export type Credentials = Readonly<Record<string, string | undefined>>;

export function readCredentials({ credentials }: Node): Credentials {
  const entries = Object.entries(isPlainObject(credentials) ? credentials : {});
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === 'string' ? value : undefined]),
  );
}

/** Where Markline keeps its files. */
export function dataFolder(RED: NodeAPI): string {
  return join(RED.settings.userDir ?? process.cwd(), 'markline');
}

/** The editor saves a field that was left empty as "". */
export function withoutBlanks(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== '' && value != null));
}
