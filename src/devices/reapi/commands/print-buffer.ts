/** What the device does when content is missing, and how it treats its content buffers. */
import * as v from 'valibot';
import { choice, decimal, type Field, flag, wholeNumber, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { element, leaf, type PlainObject, toPlain, type XmlElement } from '../../../xml';
import { JOB } from '../job-events';
import { flagIn, numberIn, required } from '../reading';
import { command, requireOneOf } from './command';

/** In the order of their numbers on the wire. */
export const NO_BUFFER_MODES = [
  'reject',
  'waitInfinite',
  'waitDelay',
  'waitDelayWithSensorOffset',
  'waitDelayWithSensorAndLabelOffset',
] as const;
export const PRINT_REJECT_MODES = ['stopJob', 'waitForConfirmation', 'ignore'] as const;

const MAX_COUNT = 2 ** 31 - 1;
const MAX_OFFSET_MM = 100_000;

export interface NoPrintBufferMode extends PlainObject {
  printTrigger: string;
  noBufferMode: number;
  noBufferModeName: (typeof NO_BUFFER_MODES)[number] | null;
  /** In mm. */
  noBufferOffset: number;
  printRejectMode: number;
  printRejectModeName: (typeof PRINT_REJECT_MODES)[number] | null;
}

export interface ContentBufferControl extends PlainObject {
  /** Always 0 on the manual's firmware. */
  maxBufferSize: number | null;
  bufferUnderrun: number;
  bufferFull: number;
  expiration: boolean;
  /** In seconds. */
  expireDelay: number;
}

/** A mode by its name or its number, read as the number. */
function mode(names: readonly string[]): Field<string | number, number> {
  const schema = v.pipe(
    v.union([v.string(), v.number()], `must be one of ${names.join(', ')}`),
    v.transform((given) => (/^\d$/.test(String(given)) ? (names[Number(given)] ?? given) : given)),
    choice(names),
    v.transform((name) => names.indexOf(name)),
  );
  return withControl(schema, { kind: 'choice', options: names });
}

const printTrigger = v.optional(wholeNumber(0, 255), 0);

function describeMode(
  trigger: number,
  noBufferMode: number,
  noBufferOffset: number,
  printRejectMode: number,
): NoPrintBufferMode {
  return {
    printTrigger: String(trigger),
    noBufferMode,
    noBufferModeName: NO_BUFFER_MODES[noBufferMode] ?? null,
    noBufferOffset,
    printRejectMode,
    printRejectModeName: PRINT_REJECT_MODES[printRejectMode] ?? null,
  };
}

function decodeMode(data: XmlElement, trigger: number): NoPrintBufferMode {
  const read = (name: string): number => required(numberIn, data, name);
  return {
    ...toPlain(data),
    ...describeMode(trigger, read('NoBufferMode'), read('NoBufferOffset'), read('PrintRejectMode')),
  };
}

function decodeControl(data: XmlElement): ContentBufferControl {
  return {
    ...toPlain(data),
    maxBufferSize: numberIn(data, 'MaxBufferSize'),
    bufferUnderrun: required(numberIn, data, 'BufferUnderrun'),
    bufferFull: required(numberIn, data, 'BufferFull'),
    expiration: required(flagIn, data, 'Expiration'),
    expireDelay: required(numberIn, data, 'ExpireDelay'),
  };
}

const MODE_RESULT = '{printTrigger, noBufferMode, noBufferModeName, noBufferOffset, printRejectMode, …}';
const CONTROL_RESULT = '{bufferUnderrun, bufferFull, expiration, expireDelay, maxBufferSize}';

export const printBufferCommands = {
  GETNOPRINTBUFFERMODE: command(
    'GETNOPRINTBUFFERMODE',
    {
      summary: 'What happens to a product that has no content',
      fields: { printTrigger },
      returns: MODE_RESULT,
    },
    async ({ send }, input) =>
      decodeMode(await send([leaf('PrintTrigger', input.printTrigger)]), input.printTrigger),
  ),

  SETNOPRINTBUFFERMODE: command(
    'SETNOPRINTBUFFERMODE',
    {
      summary: 'Set that: reject it, or wait for noBufferOffset mm; then stop, await confirmation or go on',
      fields: {
        noBufferMode: v.optional(mode(NO_BUFFER_MODES)),
        noBufferOffset: v.optional(decimal(0, MAX_OFFSET_MM)),
        printRejectMode: v.optional(mode(PRINT_REJECT_MODES)),
        printTrigger,
      },
      textField: 'noBufferMode',
      validate: requireOneOf('noBufferMode', 'noBufferOffset', 'printRejectMode'),
      example: { noBufferMode: 'reject', printRejectMode: 'stopJob' },
      returns: MODE_RESULT,
    },
    async ({ send, session }, input) => {
      const trigger = leaf('PrintTrigger', input.printTrigger);
      const old = decodeMode(
        await session.commander.prepare('GETNOPRINTBUFFERMODE', [trigger]),
        input.printTrigger,
      );
      const {
        noBufferMode = old.noBufferMode,
        noBufferOffset = old.noBufferOffset,
        printRejectMode = old.printRejectMode,
      } = input;
      await send([
        trigger,
        leaf('NoBufferMode', noBufferMode),
        leaf('NoBufferOffset', noBufferOffset.toFixed(4)),
        leaf('PrintRejectMode', printRejectMode),
      ]);
      return describeMode(input.printTrigger, noBufferMode, noBufferOffset, printRejectMode);
    },
  ),

  CONFIRMPRINTREJECT: command(
    'CONFIRMPRINTREJECT',
    { summary: 'Confirm a rejected print, so that printing goes on', fields: {}, returns: '{confirmed}' },
    async ({ send }) => {
      await send([JOB]);
      return { confirmed: true };
    },
  ),

  GETCONTENTBUFFERCONTROL: command(
    'GETCONTENTBUFFERCONTROL',
    { summary: "The content buffers' thresholds and expiry", fields: {}, returns: CONTROL_RESULT },
    async ({ send }) => decodeControl(await send()),
  ),

  SETCONTENTBUFFERCONTROL: command(
    'SETCONTENTBUFFERCONTROL',
    {
      summary: 'Set the thresholds of the buffer events, and whether values expire after expireDelay seconds',
      fields: {
        bufferUnderrun: v.optional(wholeNumber(0, MAX_COUNT)),
        bufferFull: v.optional(wholeNumber(0, MAX_COUNT)),
        expiration: v.optional(flag),
        expireDelay: v.optional(wholeNumber(0, MAX_COUNT)),
      },
      validate: requireOneOf('bufferUnderrun', 'bufferFull', 'expiration', 'expireDelay'),
      example: { bufferUnderrun: 10, bufferFull: 500 },
      returns: CONTROL_RESULT,
    },
    async ({ send, session }, input): Promise<ContentBufferControl> => {
      const old = decodeControl(await session.commander.prepare('GETCONTENTBUFFERCONTROL'));
      const {
        bufferUnderrun = old.bufferUnderrun,
        bufferFull = old.bufferFull,
        expiration = old.expiration,
        expireDelay = old.expireDelay,
      } = input;
      if (bufferUnderrun > bufferFull) {
        throw invalidInput(
          `bufferUnderrun (${bufferUnderrun}) must not be above bufferFull (${bufferFull}).`,
        );
      }
      if (expiration && expireDelay === 0) {
        throw invalidInput(
          'expireDelay must be at least 1 with expiration on, or every value expires at once.',
        );
      }
      await send([
        leaf('BufferUnderrun', bufferUnderrun),
        leaf('BufferFull', bufferFull),
        leaf('Expiration', expiration),
        element('ExpireDelay', { unit: 's' }, expireDelay),
      ]);
      return { ...old, bufferUnderrun, bufferFull, expiration, expireDelay };
    },
  ),
};
