import type { Family } from '../family/family';
import { commonActions } from '../family/simulator-actions';
import FAMILIES from '.';

/** The intersection of the families' sets of actions. */
type AllOf<One extends Family> = (
  One extends Family ? (own: One['simulator']['actions']) => void : never
) extends (all: infer All) => void
  ? All
  : never;

function actionsOf<One extends Family>(families: readonly One[]): AllOf<One>;
function actionsOf(families: readonly Family[]): object {
  // A new node starts with the first action, which is to let a product pass a coder.
  const inOrder = families.toSorted((one, other) => Number(!one.takesCodes) - Number(!other.takesCodes));
  return Object.fromEntries(inOrder.flatMap(({ simulator }) => Object.entries(simulator.actions)));
}

/** The actions of `printer-simulator`, and of `markline simulate` on its standard input. */
export const simulatorActions = { ...actionsOf(FAMILIES), ...commonActions };
