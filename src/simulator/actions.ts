import * as v from 'valibot';
import {
  type Action,
  type CheckedInput,
  type Declaration,
  defineAction,
  type InputOf,
} from '../actions/action';
import { decimal, name, wholeNumber } from '../actions/fields';
import { invalidInput } from '../errors';
import { MAX_WAIT_MS } from '../link/options';
import type { PlainObject } from '../xml';
import { MAX_RATE, ReapiSimulator } from './reapi/simulator';
import { MAX_PRINT_RECORDS } from './simulator';
import type { AnySimulator } from './any-simulator';

const MAX_TRIGGERS = 10_000;

export const rateField = decimal(0, MAX_RATE);
const duration = wholeNumber(0, MAX_WAIT_MS);

/** Declares an action whose result is the simulator's state afterwards. */
function operation<Fields extends v.ObjectEntries>(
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

function asCoder(simulator: AnySimulator): ReapiSimulator {
  if (simulator instanceof ReapiSimulator) return simulator;
  throw invalidInput('only a simulated REA JET coder has a conveyor.');
}

/** The actions of `printer-simulator`, and of `markline simulate` on its standard input. */
export const simulatorActions = {
  trigger: operation(
    {
      summary: 'Let products pass the coder now',
      fields: { count: v.optional(wholeNumber(1, MAX_TRIGGERS), 1) },
      textField: 'count',
      example: { count: 3 },
    },
    (simulator, { count }) => asCoder(simulator).trigger(count),
  ),

  speed: operation(
    {
      summary: "Set the coder's line speed in products per minute; 0 stops the conveyor",
      fields: { rate: rateField },
      textField: 'rate',
      example: { rate: 120 },
    },
    (simulator, { rate }) => asCoder(simulator).setRate(rate),
  ),

  fault: operation(
    {
      summary: 'Raise a fault by name or code; by default paper out, or ink empty',
      fields: { fault: v.optional(name) },
      textField: 'fault',
      example: { fault: 'Paper Jam' },
    },
    (simulator, { fault }) => simulator.raiseFault(fault),
  ),

  clearFault: operation({ summary: 'Remove the fault', fields: {} }, (simulator) => simulator.clearFault()),

  unplug: operation(
    {
      summary: 'Pull the network cable, for duration ms or until plug',
      fields: { duration: v.optional(duration) },
      textField: 'duration',
      example: { duration: 20_000 },
    },
    (simulator, input) => simulator.unplug(input.duration),
  ),

  plug: operation({ summary: 'Plug the network cable back in', fields: {} }, (simulator) => simulator.plug()),

  powerCycle: operation(
    {
      summary: 'Cut the power; the device is back after duration ms',
      fields: { duration: v.optional(duration, 2000) },
      textField: 'duration',
      example: { duration: 2000 },
    },
    (simulator, input) => simulator.powerCycle(input.duration),
  ),

  state: defineAction(
    {
      summary: "The simulator's own view of itself",
      fields: {},
      returns: '{plugged, powered, printCount, fault, …}',
    },
    (simulator: AnySimulator) => simulator.state,
  ),

  printed: defineAction(
    {
      summary: 'What the simulator really printed: its latest prints, oldest first',
      fields: { count: v.optional(wholeNumber(1, MAX_PRINT_RECORDS), 10) },
      textField: 'count',
      example: { count: 5 },
      returns: 'a list of prints',
    },
    (simulator: AnySimulator, { count }): object[] => structuredClone(simulator.printed.slice(-count)),
  ),
};
