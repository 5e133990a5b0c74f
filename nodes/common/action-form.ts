import type { NodeMessage } from 'node-red';
import type * as v from 'valibot';
import type { Action, Actions } from '../../src/actions/action';
import { isPlainObject, show } from '../../src/actions/check';
import { invalidInput } from '../../src/errors';
import { gatherArguments } from './arguments';
import { type SavedNode, withoutBlanks } from './node-module';

export interface ActionSet<Target> {
  readonly actions: Actions<Target>;
  /** The node's own fields. One that shares its name with an action's field supplies that. */
  readonly settings?: v.ObjectEntries;
}

/** What a node's form and a message together ask for. */
export class ActionForm<Target> {
  private readonly values: Record<string, unknown>;
  private readonly actions: Actions<Target>;

  constructor(
    private readonly saved: SavedNode,
    { actions, settings = {} }: ActionSet<Target>,
  ) {
    const own = Object.fromEntries(Object.keys(settings).map((name) => [name, saved[name]]));
    this.values = { ...withoutBlanks(own), ...(isPlainObject(saved.args) && withoutBlanks(saved.args)) };
    this.actions = actions;
  }

  read(msg: NodeMessage): { action: Action<Target>; input: Record<string, unknown> } {
    const action = this.chooseAction(msg);
    return { action, input: gatherArguments(action, msg, this.values) };
  }

  private chooseAction(msg: NodeMessage): Action<Target> {
    const names = Object.keys(this.actions);
    const name: unknown = names.length === 1 ? names[0] : this.saved.action || msg.action;
    const action = typeof name === 'string' && names.includes(name) ? this.actions[name] : undefined;
    if (action) return action;
    const problem = name === undefined ? 'action is missing' : `action ${show(name)} is unknown`;
    throw invalidInput(
      `${problem}. Choose one in the node, or set msg.action to one of: ${names.join(', ')}.`,
    );
  }
}
