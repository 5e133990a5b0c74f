import * as v from 'valibot';
import { decimal, flag, wholeNumber } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { operation } from '../../../family/operation';
import type { AnySimulator } from '../../../family/simulator';
import { INPUT_COUNT } from './commands/io';
import { CARTRIDGE_ML } from './ink';
import { MAX_RATE, ReapiSimulator } from './simulator';

const MAX_TRIGGERS = 10_000;
const MAX_USAGE_NL = 1_000_000;

export const rateField = decimal(0, MAX_RATE);

function asCoder(simulator: AnySimulator): ReapiSimulator {
  if (simulator instanceof ReapiSimulator) return simulator;
  throw invalidInput('only a simulated REA JET coder has a conveyor, cartridges and inputs.');
}

/** What only a simulated coder can do. */
export const coderActions = {
  trigger: operation(
    {
      summary: 'Let products pass the coder now',
      fields: { count: v.optional(wholeNumber(1, MAX_TRIGGERS), 1) },
      textField: 'count',
      example: { count: 3 },
    },
    (simulator, { count }) => asCoder(simulator).trigger(count),
  ),

  reload: operation(
    { summary: "Stop the coder's job at its panel, load it again and start it", fields: {} },
    (simulator) => asCoder(simulator).reloadAtPanel(),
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

  ink: operation(
    {
      summary: "Set the coder's ink level in ml, and the usage of one print in nl",
      fields: { level: v.optional(decimal(0, CARTRIDGE_ML)), usage: v.optional(decimal(0, MAX_USAGE_NL)) },
      textField: 'level',
      example: { level: 5 },
    },
    (simulator, input) => asCoder(simulator).setInk(input),
  ),

  input: operation(
    {
      summary: "Switch one of the coder's digital inputs; without high, to its other level",
      fields: { index: wholeNumber(0, INPUT_COUNT - 1), high: v.optional(flag) },
      textField: 'index',
      example: { index: 1, high: true },
    },
    (simulator, { index, high }) => {
      const { io } = asCoder(simulator);
      io.setInput(index, high ?? !io.inputs[index]);
    },
  ),
};
