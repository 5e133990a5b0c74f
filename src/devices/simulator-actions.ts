import type { Action } from '../actions/action';
import type { Family } from '../family/family';
import type { AnySimulator } from '../family/simulator';
import { commonActions } from '../family/simulator-actions';
import FAMILIES from '.';

/** The intersection of the families' sets of actions. */
type AllOf<One extends Family> = (
  One extends Family ? (own: One['simulator']['actions']) => void : never
) extends (all: infer All) => void
  ? All
  : never;

/** Where families share an action's name, each simulator gets its own family's. */
export function actionsOf<One extends Family>(families: readonly One[]): AllOf<One>;
export function actionsOf(families: readonly Family[]): object {
  // A new node starts with the first action, which is to let a product pass a coder.
  const inOrder = families.toSorted((one, other) => Number(!one.takesCodes) - Number(!other.takesCodes));
  const simulators = inOrder.map(({ simulator }) => simulator);
  const all: Record<string, Action<AnySimulator>> = {};
  for (const [name, action] of simulators.flatMap(({ actions }) => Object.entries(actions))) {
    const ownOf = (target: AnySimulator): Action<AnySimulator> =>
      simulators.find(({ Simulator }) => target instanceof Simulator)?.actions[name] ?? action;
    all[name] ??= { ...action, invoke: (target, ...rest) => ownOf(target).invoke(target, ...rest) };
  }
  return all;
}

/** The actions of `printer-simulator`, and of `markline simulate` on its standard input. */
export const simulatorActions = { ...actionsOf(FAMILIES), ...commonActions };
