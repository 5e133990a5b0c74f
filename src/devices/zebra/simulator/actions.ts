import * as v from 'valibot';
import { wholeNumber } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { operation } from '../../../family/operation';
import type { AnySimulator } from '../../../family/simulator';
import { ZebraSimulator } from './simulator';

function zebraOf(simulator: AnySimulator): ZebraSimulator {
  if (simulator instanceof ZebraSimulator) return simulator;
  throw invalidInput('only a simulated Zebra printer has this key.');
}

/** What only a simulated Zebra printer can do. */
export const zebraActions = {
  badTag: operation(
    {
      summary: "Make the label printer's next RFID tags fail",
      fields: { count: v.optional(wholeNumber(0, 10_000), 1) },
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (zebraOf(simulator).engine.badTags = count),
  ),

  pressCancel: operation(
    { summary: "Empty a Zebra printer's buffer at its panel", fields: {} },
    (simulator) => zebraOf(simulator).cancel(),
  ),
};
