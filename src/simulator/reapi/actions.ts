import * as v from 'valibot';
import { decimal, wholeNumber } from '../../actions/fields';
import { invalidInput } from '../../errors';
import { operation } from '../operation';
import type { AnySimulator } from '../simulator';
import { MAX_RATE, ReapiSimulator } from './simulator';

const MAX_TRIGGERS = 10_000;

export const rateField = decimal(0, MAX_RATE);

function asCoder(simulator: AnySimulator): ReapiSimulator {
  if (simulator instanceof ReapiSimulator) return simulator;
  throw invalidInput('only a simulated REA JET coder has a conveyor.');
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

  speed: operation(
    {
      summary: "Set the coder's line speed in products per minute; 0 stops the conveyor",
      fields: { rate: rateField },
      textField: 'rate',
      example: { rate: 120 },
    },
    (simulator, { rate }) => asCoder(simulator).setRate(rate),
  ),
};
