/** Cartridges and purging. */
import * as v from 'valibot';
import { choice, flag, structure, wholeNumber } from '../../../actions/fields';
import { invalidInput, outcomeUnknown } from '../../../errors';
import { element, leaf, type PlainObject, toPlain, type XmlElement } from '../../../xml';
import { decodeCartridges } from '../cartridges';
import { numberIn, textIn } from '../reading';
import { isFailure, refusal } from '../status';
import { command, requireOneOf } from './command';

export interface CartridgeParameters extends PlainObject {
  id: string | null;
  /** In ml. */
  inkWarningLevel: number | null;
  inkErrorLevel: number | null;
  /** `StopJob` or `None`. */
  inkErrorEvent: string;
}

const ALL_HEADS = -1;
const MAX_INK_ML = 100_000;

const headId = wholeNumber(0, 255);
const dropPulses = wholeNumber(500, 6000);
const frequency = wholeNumber(1000, 6000);

/** A head's number, or an object that gives it drops and a frequency of its own. */
const head = v.pipe(
  v.union([v.number(), v.string(), v.looseObject({})], "must be a head's number, or {id, …}"),
  v.transform((given) => (typeof given === 'object' ? given : { id: given })),
  v.strictObject({ id: headId, dropPulses: v.optional(dropPulses), frequency: v.optional(frequency) }),
);

const heads = v.pipe(
  v.array(head, 'must be a list, such as [0, 1]'),
  v.nonEmpty('must name a head; leave it out to purge all'),
  v.check((list) => new Set(list.map(({ id }) => id)).size === list.length, 'must name each head once'),
);

function decodeParameters(cartridge: XmlElement): CartridgeParameters {
  return {
    ...toPlain(cartridge),
    id: cartridge.attribute('id') ?? null,
    inkWarningLevel: numberIn(cartridge, 'InkWarningLevel'),
    inkErrorLevel: numberIn(cartridge, 'InkErrorLevel'),
    inkErrorEvent: textIn(cartridge, 'InkErrorEvent') || 'None',
  };
}

function level(name: string, ml: number | undefined): XmlElement | undefined {
  return ml === undefined ? undefined : element(name, { unit: 'ml' }, ml);
}

export const inkCommands = {
  GETCARTRIDGES: command(
    'GETCARTRIDGES',
    {
      summary: 'The ink level and state of each cartridge (HR)',
      fields: {},
      returns: '[{printheadId, name, inkId, gaugeMl, gaugePercent, warnings, errors, …}]',
    },
    async ({ send }) => decodeCartridges(await send()),
  ),

  GETCARTRIDGEPARAMETER: command(
    'GETCARTRIDGEPARAMETER',
    {
      summary: 'The ink levels, in ml, below which a cartridge warns and fails (HR)',
      fields: {},
      returns: '[{id, inkWarningLevel, inkErrorLevel, inkErrorEvent, voltageMode}]',
    },
    async ({ send }) => (await send()).all('Cartridge').map(decodeParameters),
  ),

  SETCARTRIDGEPARAMETER: command(
    'SETCARTRIDGEPARAMETER',
    {
      summary: 'Set those levels for all cartridges, and whether the error stops the job (HR)',
      fields: {
        inkWarningLevel: v.optional(wholeNumber(1, MAX_INK_ML)),
        inkWarningEvent: v.optional(choice(['None', 'StopJob'])),
        inkErrorLevel: v.optional(wholeNumber(0, MAX_INK_ML)),
        inkErrorEvent: v.optional(choice(['None', 'StopJob'])),
        voltageMode: v.optional(choice(['ChipVoltage', 'FixedVoltage'])),
      },
      validate: (input) => {
        requireOneOf(
          'inkWarningLevel',
          'inkWarningEvent',
          'inkErrorLevel',
          'inkErrorEvent',
          'voltageMode',
        )(input);
        const { inkWarningLevel = Infinity, inkErrorLevel = 0 } = input;
        if (inkWarningLevel > inkErrorLevel) return;
        throw invalidInput(
          `inkWarningLevel (${inkWarningLevel}) must be above inkErrorLevel (${inkErrorLevel}).`,
        );
      },
      example: { inkWarningLevel: 5, inkErrorLevel: 2, inkErrorEvent: 'StopJob' },
      returns: 'the fields as sent',
    },
    async ({ send }, input) => {
      await send([
        leaf('VoltageMode', input.voltageMode),
        level('InkWarningLevel', input.inkWarningLevel),
        leaf('InkWarningEvent', input.inkWarningEvent),
        level('InkErrorLevel', input.inkErrorLevel),
        leaf('InkErrorEvent', input.inkErrorEvent),
      ]);
      return input;
    },
  ),

  STARTPURGE: command(
    'STARTPURGE',
    {
      summary: "Purge the loaded job's heads, or those listed; the job must be stopped",
      fields: {
        printheads: v.optional(structure(heads)),
        dropPulses: v.optional(dropPulses, 1200),
        frequency: v.optional(frequency, 2200),
        wait: v.optional(flag, false),
      },
      example: { printheads: [0], wait: true },
      returns: '{completed}, which is true only with wait',
    },
    async ({ send, session }, { printheads = [{ id: ALL_HEADS }], wait, ...common }) => {
      const { commander, reports } = session;
      if (wait) commander.require('Waiting for PURGECOMPLETED', '3.2');
      const purges = printheads.map((one) => ({
        id: one.id,
        drops: one.dropPulses ?? common.dropPulses,
        hertz: one.frequency ?? common.frequency,
      }));
      reports.delete('PURGECOMPLETED');
      await send(
        purges.map(({ id, drops, hertz }) =>
          element('Printhead', { id }, [leaf('DropPulses', drops), leaf('Frequency', hertz)]),
        ),
      );
      if (!wait) return { completed: false };
      const spitting = purges.reduce((ms, { drops, hertz }) => ms + Math.ceil((1000 * drops) / hertz), 0);
      const limit = commander.channel.timeout + spitting;
      await commander.channel.until(() => reports.has('PURGECOMPLETED'), limit);
      const report = reports.get('PURGECOMPLETED');
      if (!report)
        throw outcomeUnknown(`the purge began, but the device did not report its end within ${limit} ms`);
      if (report.status && isFailure(report.status)) throw refusal('Purging', report.status);
      return { completed: true };
    },
  ),
};
