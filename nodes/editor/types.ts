import type { FormControl } from '../../src/actions/form-control';

export interface FormField {
  readonly name: string;
  /** Where its label stands among the node's strings. */
  readonly section: 'field' | 'argument' | 'part';
  readonly control: FormControl;
  readonly optional: boolean;
  readonly default?: string | number | boolean;
  readonly picks?: string;
  /** No message can give it, since the payload is another field. */
  readonly isFormOnly?: boolean;
}

/** What the build tells the editor about a node type. */
export interface Form {
  readonly type: string;
  readonly deviceTypes: readonly string[];
  readonly needsDevice: boolean;
  readonly readsInput: boolean;
  readonly offersFailureOutput: boolean;
  readonly settings: readonly FormField[];
  readonly shownWhen: Readonly<Record<string, readonly [setting: string, ...values: string[]]>>;
  readonly actions: Readonly<Record<string, readonly FormField[]>>;
  readonly defaultAction?: string;
  readonly credentials: readonly string[];
  /** Forms for the keys of the argument `of`, each for one value of the argument `by`. */
  readonly parts?: {
    readonly of: string;
    readonly by: string;
    readonly forms: Readonly<Record<string, readonly FormField[]>>;
  };
  readonly events: readonly string[];
}

export type Translate = (key: string, values?: Record<string, unknown>) => string;

/** A node as the editor holds it. */
export interface EditorNode {
  readonly _: Translate;
  readonly id: string;
  readonly type: string;
  /** Its tab or subflow. */
  readonly z?: string;
  name?: string;
  device?: string;
  action?: string;
  args?: Record<string, unknown>;
  events?: string[] | string;
  simulate?: boolean | string;
  host?: string;
  port?: string | number;
  outputs?: number;
}

export interface ConfigNode extends EditorNode {
  readonly _def: { readonly defaults: object };
  readonly users: EditorNode[];
  /** Whether it is disabled. */
  readonly d?: boolean;
  readonly credentials?: Record<string, unknown>;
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
  readonly onadd?: (this: EditorNode) => void;
  readonly oneditprepare: (this: EditorNode) => void;
  readonly oneditsave?: (this: EditorNode) => void;
  readonly oneditcancel?: (this: EditorNode) => void;
}

/** Monaco or Ace, whichever Node-RED is set to. */
export interface CodeEditor {
  getValue(): string;
  setValue(text: string, cursor: number): void;
  on(event: 'change', listener: () => void): void;
  /** Only Monaco has it. */
  updateOptions?(options: object): void;
  getSession(): { setMode(mode: string): void };
  focus(): void;
  destroy(): void;
}

interface Subflow {
  readonly env?: readonly { name: string; type: string; ui?: { type?: string } }[];
}

interface SidebarTab {
  id: string;
  label: string;
  name: string;
  iconClass: string;
  content: JQuery;
  enableOnEdit: boolean;
  pinned: boolean;
}

/** The parts of Node-RED's editor that are used. */
declare global {
  interface JQuery {
    typedInput(options: { types: (string | { value: string; label: string; hasValue: boolean })[] }): JQuery;
    typedInput(property: 'type' | 'value'): string;
    typedInput(property: 'type' | 'value', value: string): JQuery;
  }

  const RED: {
    _: Translate;
    nodes: {
      eachConfig(visit: (node: ConfigNode) => void): void;
      node(id: string): ConfigNode | undefined;
      subflow(id: string): Subflow | undefined;
      getType(type: string): { _: Translate };
    };
    editor: {
      editConfig(property: string, type: string, id: string): void;
      validateNode(node: EditorNode): void;
      createEditor(options: { id: string; mode: string; value: string; focus: boolean }): CodeEditor;
    };
    events: Record<'on' | 'off', (event: string, listener: (node: ConfigNode) => void) => void>;
    sidebar: { addTab(tab: SidebarTab): void; removeTab(id: string): void };
    utils: { validatePropertyExpression(path: string): boolean };
    workspaces: { active(): string };
    user: { hasPermission(permission: string): boolean };
  };
}
