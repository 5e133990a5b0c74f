import * as v from 'valibot';
import { exactText, name, wholeNumber, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { operation } from '../../../family/operation';
import type { AnySimulator } from '../../../family/simulator';
import { ReaderSimulator } from './simulator';

const fields = { count: v.optional(wholeNumber(0, 10_000), 1) };

function asReader(simulator: AnySimulator): ReaderSimulator {
  if (simulator instanceof ReaderSimulator) return simulator;
  throw invalidInput('only a simulated code reader can do this.');
}

/** What only a simulated code reader can do. */
export const readerActions = {
  read: operation(
    {
      summary: 'Let a product with this code pass the code reader',
      fields: { code: withControl(exactText, { kind: 'text' }), grade: v.optional(name) },
      textField: 'code',
      example: { code: '0001', grade: 'B' },
    },
    (simulator, { code, grade }) => asReader(simulator).pass(code, grade),
  ),

  noRead: operation(
    {
      summary: 'Let the code reader find no code on the next products',
      fields,
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (asReader(simulator).planned.noReads = count),
  ),

  badGrade: operation(
    {
      summary: 'Let the code reader grade the next products F',
      fields,
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (asReader(simulator).planned.badGrades = count),
  ),

  duplicate: operation(
    {
      summary: 'Put a product with an earlier code behind each of the next that pass the code reader',
      fields,
      textField: 'count',
      example: { count: 1 },
    },
    (simulator, { count }) => (asReader(simulator).planned.duplicates = count),
  ),
};
