import type { FormControl } from '../../src/actions/form-control';

export interface FormField {
  readonly name: string;
  /** Where its label stands among the node's strings. */
  readonly section: 'field' | 'argument';
  readonly control: FormControl;
  readonly optional: boolean;
  readonly default?: string | number | boolean;
}

/** What the build tells the editor about a node type. */
export interface Form {
  readonly type: string;
  readonly deviceTypes: readonly string[];
  readonly needsDevice: boolean;
  readonly settings: readonly FormField[];
  readonly shownWhen: Readonly<Record<string, readonly [setting: string, ...values: string[]]>>;
  readonly actions: Readonly<Record<string, readonly FormField[]>>;
  readonly events: readonly string[];
}

export type Translate = (key: string, values?: Record<string, unknown>) => string;

/** A node as the editor holds it. */
export interface EditorNode {
  readonly _: Translate;
  name?: string;
  device?: string;
  action?: string;
  args?: Record<string, unknown>;
  events?: string[] | string;
  simulate?: boolean | string;
  host?: string;
  port?: string | number;
}

export interface ConfigNode extends EditorNode {
  readonly id: string;
  readonly type: string;
}

/** Node-RED takes a text as the reason only from a validator that has both parameters. */
export type Validator = (this: EditorNode, value: unknown, options: unknown) => true | string | string[];

export interface Property {
  readonly value: unknown;
  readonly type?: string;
  readonly required?: boolean;
  readonly validate?: Validator;
}

/** The parts of a node's registration that differ by its kind. */
export interface Behaviour {
  readonly defaults: Record<string, Property>;
  readonly label: (this: EditorNode) => string;
  readonly oneditprepare: (this: EditorNode) => void;
  readonly oneditsave?: (this: EditorNode) => void;
}

declare global {
  interface JQuery {
    typedInput(options: { types: string[] }): JQuery;
  }

  const RED: {
    nodes: { eachConfig(visit: (node: ConfigNode) => void): void };
  };
}
