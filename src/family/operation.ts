import type * as v from 'valibot';
import {
  type Action,
  type CheckedInput,
  type Declaration,
  defineAction,
  type InputOf,
} from '../actions/action';
import type { PlainObject } from '../xml';
import type { AnySimulator } from './simulator';

/** Declares an action whose result is the simulator's state afterwards. */
export function operation<Fields extends v.ObjectEntries>(
  declaration: Omit<Declaration<Fields>, 'returns'>,
  operate: (simulator: AnySimulator, input: CheckedInput<Fields>) => void,
): Action<AnySimulator, InputOf<Fields>, PlainObject> {
  return defineAction(
    { ...declaration, returns: "the simulator's state" },
    (simulator: AnySimulator, input) => {
      operate(simulator, input);
      return simulator.state;
    },
  );
}
