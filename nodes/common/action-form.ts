import type { NodeMessage } from 'node-red';
import type * as v from 'valibot';
import type { Action, Actions } from '../../src/actions/action';
import { isPlainObject, show } from '../../src/actions/check';
import { likelyMeant } from '../../src/actions/suggest';
import { invalidInput } from '../../src/errors';
import { gatherArguments } from './arguments';
import { type SavedNode, withoutBlanks } from './node-module';
import { pathIn } from './ports';

export interface ActionSet<Target> {
  readonly actions: Actions<Target>;
  /** The node's own fields. One that shares its name with an action's field supplies that. */
  readonly settings?: v.ObjectEntries;
  /** What it does unless the form or the message names another action. */
  readonly defaultAction?: string;
}

/** What a node's form and a message together ask for. */
export class ActionForm<Target> {
  private readonly values: Record<string, unknown>;
  private readonly actions: Actions<Target>;
  private readonly names: readonly string[];
  private readonly defaultAction?: string;

  constructor(
    private readonly saved: SavedNode,
    { actions, settings = {}, defaultAction }: ActionSet<Target>,
  ) {
    const own = Object.fromEntries(Object.keys(settings).map((name) => [name, saved[name]]));
    this.values = { ...withoutBlanks(own), ...(isPlainObject(saved.args) && withoutBlanks(saved.args)) };
    this.actions = actions;
    this.names = Object.keys(actions);
    this.defaultAction = defaultAction;
  }

  needsTarget(msg: NodeMessage): boolean {
    return !this.actionNamed(this.nameIn(msg))?.invokeAlone;
  }

  takesInput(msg: NodeMessage): boolean {
    return Object.keys(this.actionNamed(this.nameIn(msg))?.fields ?? {}).length > 0;
  }

  read(msg: NodeMessage): { action: Action<Target>; input: Record<string, unknown> } {
    const action = this.chooseAction(msg);
    return { action, input: gatherArguments(action, msg, this.values, pathIn(this.saved.inputProperty)) };
  }

  private nameIn(msg: NodeMessage): unknown {
    const { names, saved, defaultAction } = this;
    if (names.length === 1) return names[0];
    const named: unknown = saved.action || msg.action;
    if (defaultAction === undefined || saved.action || this.actionNamed(named)) return named;
    // Other nodes leave a msg.action behind. Only where the form asks for one is a near miss taken for a slip.
    const others = names.filter((name) => name !== defaultAction);
    const isSlip = saved.action === '' && typeof named === 'string' && likelyMeant(named, others);
    return isSlip ? named : defaultAction;
  }

  private actionNamed(name: unknown): Action<Target> | undefined {
    return typeof name === 'string' && this.names.includes(name) ? this.actions[name] : undefined;
  }

  private chooseAction(msg: NodeMessage): Action<Target> {
    const name = this.nameIn(msg);
    const action = this.actionNamed(name);
    if (action) return action;
    const problem = name === undefined ? 'action is missing' : `action ${show(name)} is unknown`;
    throw invalidInput(
      `${problem}. Choose one in the node, or set msg.action to one of: ${this.names.join(', ')}.`,
    );
  }
}
