import * as v from 'valibot';
import { defineAction } from '../../../actions/action';
import { name, textOrNumber, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { operation } from '../../../family/operation';
import type { AnySimulator } from '../../../family/simulator';
import { EposSimulator } from './simulator';

const text = withControl(v.pipe(textOrNumber, v.maxLength(10_000, 'must have at most 10000 characters')), {
  kind: 'text',
});

function asReceiptPrinter(simulator: AnySimulator): EposSimulator {
  if (simulator instanceof EposSimulator) return simulator;
  throw invalidInput('only a simulated Epson printer has receipts and input devices.');
}

/** For a form or a terminal, which cannot hold a line end. */
function withLineEnds(typed: string): string {
  return typed.replaceAll('\\r', '\r').replaceAll('\\n', '\n');
}

/** What only a simulated receipt printer can do. */
export const eposActions = {
  scan: operation(
    {
      summary: "Scan a code with the receipt printer's scanner",
      fields: { input: v.optional(text, '4006381333931'), deviceId: v.optional(name, 'local_scanner') },
      textField: 'input',
      example: { input: '4006381333931' },
    },
    (simulator, { input, deviceId }) => asReceiptPrinter(simulator).input(deviceId, `${input}\r`),
  ),

  type: operation(
    {
      summary: 'Type on its keyboard; \\n is Enter, and {F1} a function key',
      fields: { keys: text, deviceId: v.optional(name, 'local_keyboard') },
      textField: 'keys',
      example: { keys: '{F1}42\n' },
    },
    (simulator, { keys, deviceId }) => asReceiptPrinter(simulator).input(deviceId, withLineEnds(keys)),
  ),

  serial: operation(
    {
      summary: 'Let its serial device send text, with \\r and \\n, or a Buffer',
      fields: {
        data: withControl(v.union([v.instance(Buffer), text], 'must be text or a Buffer'), { kind: 'text' }),
        deviceId: v.optional(name, 'local_serial'),
      },
      textField: 'data',
      example: { data: 'OK\r\n' },
    },
    (simulator, { data, deviceId }) =>
      asReceiptPrinter(simulator).input(deviceId, typeof data === 'string' ? withLineEnds(data) : data),
  ),

  receipt: defineAction(
    { summary: 'The latest receipt, as it came out', fields: {}, returns: 'a PNG file as a Buffer, or null' },
    async (simulator: AnySimulator) => (await asReceiptPrinter(simulator).receipt()) ?? null,
  ),
};
