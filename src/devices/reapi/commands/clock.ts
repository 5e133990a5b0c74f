/** The device's clock, which shows local time in the device's zone. */
import { types } from 'node:util';
import * as v from 'valibot';
import { isPlainObject, show } from '../../../actions/check';
import { flag, matching, withControl } from '../../../actions/fields';
import { invalidInput, quote } from '../../../errors';
import { leaf, type PlainObject, toPlain, type XmlElement } from '../../../xml';
import { numberIn, required, textIn } from '../reading';
import { command, wireFlag } from './command';

export interface DeviceTime extends PlainObject {
  /** ISO text without an offset. */
  time: string;
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export interface TimeZone extends PlainObject {
  region: string;
  zoneinfo: string;
}

type TimeInput = Date | string | number | { time: Date | string | number };

/** An instant, or with `isLocal` a clock's reading, which is kept as if it were UTC. */
interface Moment {
  readonly date: Date;
  readonly isLocal: boolean;
}

const ELEMENTS = ['Year', 'Month', 'Day', 'Hour', 'Minute', 'Second'];
const ISO = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/;
const [FIRST_YEAR, LAST_YEAR] = [2000, 2099];
const TIME_RESULT = '{time, year, month, day, hour, minute, second}';

function parseIso(text: string): Moment | undefined {
  const [, day, minutes, seconds = ':00', offset] = ISO.exec(text.trim()) ?? [];
  const local = `${day ?? ''}T${minutes ?? ''}${seconds}`;
  const reading = new Date(`${local}Z`);
  // Date would take 30 February for a day in March.
  if (Number.isNaN(reading.getTime()) || !reading.toISOString().startsWith(local)) return undefined;
  return { date: offset ? new Date(local + offset) : reading, isLocal: !offset };
}

/** Nothing stands for the moment of sending. */
function readMoment(given: unknown): Moment | undefined {
  if (given === undefined || given === '') return undefined;
  const time = isPlainObject(given) ? given.time : given;
  const instant = types.isDate(time) || typeof time === 'number' ? new Date(time) : undefined;
  const moment = typeof time === 'string' ? parseIso(time) : instant && { date: instant, isLocal: false };
  const year = moment?.date.getUTCFullYear() ?? NaN;
  if (year >= FIRST_YEAR && year <= LAST_YEAR) return moment;
  throw invalidInput(
    `time must be a Date or ISO text such as 2030-01-31T14:30:00, from ${FIRST_YEAR} to ${LAST_YEAR}; ` +
      `it is ${show(types.isDate(time) ? String(time) : (time ?? given))}.`,
  );
}

function clockOf({ region, zoneinfo }: TimeZone): Intl.DateTimeFormat | undefined {
  const timeZone = [region, zoneinfo].filter((part) => part !== '').join('/');
  try {
    // Swedish dates are in ISO order.
    return new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  } catch {
    return undefined;
  }
}

function readingIn(zone: TimeZone, instant: Date): string {
  const clock = clockOf(zone);
  if (clock) return clock.format(instant);
  throw invalidInput(
    `the device's time zone ${quote(`${zone.region}/${zone.zoneinfo}`)} is not known here. ` +
      'Give time as ISO text without an offset, which is set as it stands.',
  );
}

function toDeviceTime([
  year = 0,
  month = 0,
  day = 0,
  hour = 0,
  minute = 0,
  second = 0,
]: number[]): DeviceTime {
  const two = (...parts: number[]): string[] => parts.map((part) => String(part).padStart(2, '0'));
  const time = `${year}-${two(month, day).join('-')}T${two(hour, minute, second).join(':')}`;
  return { time, year, month, day, hour, minute, second };
}

function decodeZone(data: XmlElement): TimeZone {
  return {
    ...toPlain(data),
    region: required(textIn, data, 'Region'),
    zoneinfo: required(textIn, data, 'Zoneinfo'),
  };
}

export const clockCommands = {
  GETDATETIME: command(
    'GETDATETIME',
    { summary: "The device's clock, in its own time zone", fields: {}, returns: TIME_RESULT },
    async ({ send }): Promise<DeviceTime> => {
      const data = await send();
      return { ...toPlain(data), ...toDeviceTime(ELEMENTS.map((name) => required(numberIn, data, name))) };
    },
  ),

  SETDATETIME: command(
    'SETDATETIME',
    {
      summary: 'Set the clock to a Date or ISO text, or without one to now',
      fields: {
        time: v.optional(
          withControl(
            v.custom<TimeInput>(() => true),
            { kind: 'text' },
          ),
        ),
      },
      payloadField: 'time',
      validate: ({ time }) => readMoment(time),
      example: { time: '2030-01-31T14:30:00+01:00' },
      returns: TIME_RESULT,
    },
    async ({ send, session }, { time }) => {
      const moment = readMoment(time);
      const reading = moment?.isLocal
        ? moment.date.toISOString()
        : readingIn(decodeZone(await session.commander.prepare('GETTIMEZONE')), moment?.date ?? new Date());
      const parts = reading.split(/\D+/).map(Number);
      await send(ELEMENTS.map((name, at) => leaf(name, parts[at])));
      return toDeviceTime(parts);
    },
  ),

  GETTIMEZONE: command(
    'GETTIMEZONE',
    { summary: "The device's time zone", fields: {}, returns: '{region, zoneinfo}' },
    async ({ send }) => decodeZone(await send()),
  ),

  SETTIMEZONE: command(
    'SETTIMEZONE',
    {
      summary: 'Set the time zone, and whether the clock follows daylight saving time',
      fields: {
        region: matching(/^[A-Za-z]+$/, 'must be a region such as Europe'),
        zoneinfo: matching(/^[\w+/-]+$/, 'must be a place such as Berlin or New_York'),
        summerWinterTimeChangeover: v.optional(flag, true),
      },
      validate: (zone) => {
        if (clockOf(zone)) return;
        throw invalidInput(`zoneinfo ${quote(zone.zoneinfo)} is no time zone in ${quote(zone.region)}.`);
      },
      example: { region: 'Europe', zoneinfo: 'Berlin' },
      returns: 'the fields as sent',
    },
    async ({ send }, input) => {
      await send([
        leaf('Region', input.region),
        leaf('Zoneinfo', input.zoneinfo),
        leaf('SummerWinterTimeChangeover', wireFlag(input.summerWinterTimeChangeover)),
      ]);
      return input;
    },
  ),
};
