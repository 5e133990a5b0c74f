/** The printer's settings, which Zebra calls SGD variables. */
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { matching, textOrNumber, withControl } from '../../actions/fields';
import { MarklineError, outcomeUnknown, quote } from '../../errors';
import { MASK } from '../../link/wire';
import type { ZebraClient } from './client';
import type { Printer } from './printer';
import { isSecret, LABEL_COUNT, variable } from './questions';
import { lacking } from './status';

const MAX_VALUE_LENGTH = 4096;

const name = matching(/^[a-z\d_][a-z\d_.-]{0,199}$/, 'must be a variable in lower case, such as print.tone');
/** Nothing can escape these, and a command prefix would act even between the quotes. */
const value = withControl(
  v.pipe(
    textOrNumber,
    v.maxLength(MAX_VALUE_LENGTH, `must have at most ${MAX_VALUE_LENGTH} characters`),
    v.regex(/^[^"^~\p{Cc}]*$/u, 'must have no quote, ^, ~ or control character'),
  ),
  { kind: 'text' },
);

const shownAs = (variableName: string, text: string): string => (isSecret(variableName) ? MASK : text);

async function get(printer: Printer, variableName: string): Promise<string> {
  // Any other variable may be slow, and must not pass for a lack of all.
  if ((await printer.ifAble('variables', LABEL_COUNT)) === undefined) throw lacking('variables');
  const found = await printer.port.ask(variable(variableName));
  if (found !== null) return found;
  throw new MarklineError(
    'DEVICE_REFUSED',
    `the printer has no variable ${quote(variableName)}. Check its name.`,
    { message: '?' },
  );
}

/** `hasChanged`: the printer has taken it, so another letter case is its own spelling. */
function isSame(variableName: string, wanted: string, found: string, hasChanged: boolean): boolean {
  const isNumber = (text: string): boolean => /^[+-]?\d{1,15}(\.\d+)?$/.test(text);
  if (variableName === 'device.languages' && wanted === 'zpl' && found === 'hybrid_xml_zpl') return true;
  if (isNumber(wanted) && isNumber(found)) return Number(wanted) === Number(found);
  return hasChanged || /^(on|off|yes|no)$/i.test(found)
    ? wanted.toLowerCase() === found.toLowerCase()
    : wanted === found;
}

async function set(printer: Printer, variableName: string, wanted: string): Promise<string> {
  const shown = (text: string): string => shownAs(variableName, text);
  const command = (text: string): string => `! U1 setvar "${variableName}" "${text}"`;
  const before = await get(printer, variableName);
  printer.port.tell(command(wanted), `${command(shown(wanted))}\r\n`);
  const after = await get(printer, variableName);
  if (isSame(variableName, wanted, after, after !== before)) return shown(after);
  const cause = { name: variableName, value: shown(after) };
  if (/^\**$/.test(after)) throw outcomeUnknown(`${variableName} was sent, but cannot be read back`, cause);
  if (after !== before)
    throw outcomeUnknown(`${variableName} has changed, but to ${quote(shown(after))}`, cause);
  throw new MarklineError(
    'DEVICE_REFUSED',
    `the printer has kept ${variableName} at ${quote(shown(after))}. Check the value.`,
    cause,
  );
}

export const variableActions = {
  get: defineAction(
    {
      summary: 'Read a setting, by the name of its SGD variable',
      fields: { name },
      textField: 'name',
      example: { name: 'print.tone' },
      returns: '{name, value}',
    },
    (client: ZebraClient, input, options) =>
      client.afterJobs(
        async (printer) => ({ name: input.name, value: shownAs(input.name, await get(printer, input.name)) }),
        options,
      ),
  ),

  set: defineAction(
    {
      summary: 'Change a setting, and read it back',
      fields: { name, value },
      example: { name: 'print.tone', value: '15.0' },
      returns: '{name, value}',
    },
    (client: ZebraClient, input, options) =>
      client.afterJobs(
        async (printer) => ({ name: input.name, value: await set(printer, input.name, input.value) }),
        options,
      ),
  ),
};
