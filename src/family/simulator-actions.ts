import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { name, wholeNumber, withControl } from '../actions/fields';
import { MAX_WAIT_MS } from '../link/options';
import { operation } from './operation';
import { type AnySimulator, MAX_PRINT_RECORDS } from './simulator';

const duration = wholeNumber(0, MAX_WAIT_MS);
const switchValue = withControl(
  v.union([v.string(), v.number(), v.boolean()], 'must be text, a number or a flag'),
  { kind: 'text' },
);

/** What every simulator can do. */
export const commonActions = {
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

  switch: operation(
    {
      summary: 'Turn on a rare behaviour that the manual allows, or give it a value; false or 0 turns it off',
      fields: { name, value: v.optional(switchValue) },
      textField: 'name',
      example: { name: 'silentClear', value: true },
    },
    (simulator, input) => simulator.switches.set({ [input.name]: input.value ?? true }),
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
