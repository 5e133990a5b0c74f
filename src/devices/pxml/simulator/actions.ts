import * as v from 'valibot';
import { wholeNumber } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { operation } from '../../../family/operation';
import type { AnySimulator } from '../../../family/simulator';
import type { Engine } from './engine';
import { PxmlSimulator } from './simulator';

const fields = { count: v.optional(wholeNumber(0, 10_000), 1) };

function engineOf(simulator: AnySimulator): Engine {
  if (simulator instanceof PxmlSimulator) return simulator.engine;
  throw invalidInput('only a simulated Printronix printer has tags and a verifier.');
}

/** What only a simulated label printer can do. */
export const labelActions = {
  badTag: operation(
    {
      summary: "Make the label printer's next RFID tags fail",
      fields,
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (engineOf(simulator).badTags = count),
  ),

  badGrade: operation(
    {
      summary:
        "Make the next labels fail a Printronix printer's barcode verification, or a code reader's grading",
      fields,
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (engineOf(simulator).badGrades = count),
  ),
};
