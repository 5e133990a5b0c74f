/** The values of the printer's settings: how each is read, checked and written. */
import { isIPv4 } from 'node:net';
import { isDate } from 'node:util/types';
import * as v from 'valibot';
import { check, isPlainObject, show } from '../../actions/check';
import {
  choice,
  decimal,
  type Field,
  flag,
  name,
  textOrNumber,
  wholeNumber,
  withControl,
} from '../../actions/fields';
import { listNames } from '../../actions/suggest';
import { invalidInput } from '../../errors';
import { portField } from '../../link/options';
import {
  asFlag,
  asNumber,
  element,
  type PlainObject,
  type PlainValue,
  readers,
  type XmlElement,
} from '../../xml';
import { readProperties } from './replies';

/** Settings by their wire names. Each schema gives the wire's text. */
export type Settable = Readonly<Record<string, v.GenericSchema<unknown, string | number | boolean>>>;

/** "NA" is a setting that this model lacks. */
const unlessAbsent = (read: (text: string) => PlainValue) => (text: string) =>
  text === 'NA' || text === '' ? null : read(text);

const READERS = readers(
  [
    unlessAbsent(asFlag),
    ['dhcpEnable', 'readerEnable', 'maxRetryError', 'odvEnable', 'quietZone', '2of5check', 'labelSave'],
  ],
  [
    unlessAbsent(asNumber),
    [
      ...['port', 'epcDataSize', 'usrDataSize', 'tidDataSize', 'rsvDataSize', 'printerRetry', 'readerRetry'],
      ...['numCodes', 'minCodeHeight', 'minCodeGap', 'numRetry', 'numRescan', 'gradeOverall'],
    ],
  ],
  [
    unlessAbsent(String),
    ['telemPath', 'telemData', 'errorHandling', 'labelSkip', 'strikePattern', 'afterRetry'],
  ],
);

export function readSetting(group: XmlElement): PlainObject {
  return readProperties(group, READERS);
}

const bit = withControl(v.pipe(flag, v.transform(Number)), { kind: 'flag' });
const fixed = (field: Field<number | string, number>, digits: number): Field<number | string, string> =>
  v.pipe(
    field,
    v.check((value) => Number(value.toFixed(digits)) === value, `must have at most ${digits} decimals`),
    v.transform((value) => value.toFixed(digits)),
  );
const retries = wholeNumber(0, 255);
const ipAddress = v.pipe(
  v.string('must be text'),
  v.check(isIPv4, 'must be an IPv4 address, such as 192.168.0.20'),
);
// The printer would cut longer text short without a word.
const caption = v.pipe(
  textOrNumber,
  v.regex(/^[ -~]*$/, 'must be printable ASCII'),
  v.maxLength(29, 'must have at most 29 characters'),
);

/** The printer's clock has no zone: a time without one goes as it is, any other as this machine's local time. */
function wallClock(time: unknown): string | undefined {
  const text =
    typeof time === 'string'
      ? /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(time)
      : null;
  const iso = (ms: number): string | undefined =>
    Number.isNaN(ms) ? undefined : new Date(ms).toISOString().slice(0, 19);
  const local = (date: Date): string | undefined => iso(date.getTime() - date.getTimezoneOffset() * 60_000);
  if (!text) return time === 'now' ? local(new Date()) : isDate(time) ? local(time) : undefined;
  const [, day = '', minute = '', second = ':00', zone] = text;
  const given = `${day}T${minute}${second}`;
  if (iso(Date.parse(`${given}Z`)) !== given) return undefined;
  return zone === undefined ? given : local(new Date(given + zone));
}

export const REAL_TIME: Settable = {
  realTime: v.pipe(
    v.unknown(),
    v.check(
      (time) => wallClock(time) !== undefined,
      'must be "now", a Date, or ISO text such as 2026-01-31T08:20:00',
    ),
    v.transform((time) => wallClock(time) ?? ''),
  ),
};

export const PGL_ERROR_REPORT: Settable = {
  pglErrorReport: choice(['off', 'on', 'debugMode', 'fault', 'host']),
};

export const RFID: Settable = {
  readerEnable: bit,
  tagName: name,
  errorHandling: choice(['none', 'stop', 'overstrike']),
  printerRetry: retries,
  readerRetry: retries,
  maxRetryError: bit,
};

// The manual's table joins two actions with + and its example with &, so both go as they are given.
const COMBINED = ['stop+retry', 'grade+report', 'rescan+retry', 'rescan+stop'];

export const ODV: Settable = {
  odvEnable: flag,
  telemPath: choice(['disable', 'network']),
  telemData: choice(['rptShort', 'rptFull', 'rptValidation']),
  numCodes: v.pipe(textOrNumber, v.regex(/^(auto|[1-9]\d?)$/, 'must be auto or a whole number from 1 to 99')),
  errorHandling: choice([
    'stop',
    'overstrike',
    'retry',
    'rescan',
    ...COMBINED,
    ...COMBINED.map((action) => action.replace('+', '&')),
  ]),
  quietZone: flag,
  minCodeHeight: fixed(decimal(0, 9.99), 2),
  minCodeGap: fixed(decimal(0, 9.99), 2),
  labelSkip: choice(['minimum', 'maximum']),
  strikePattern: choice(['grid', 'grey', 'checkerboard', 'errorMessage']),
  '2of5check': flag,
  numRetry: retries,
  numRescan: retries,
  afterRetry: choice(['dumpForm', 'keepForm']),
  labelSave: flag,
  gradeOverall: fixed(decimal(0, 4), 1),
};

const CARD: Settable = { DHCPenable: bit, ipAddress, subnetMask: ipAddress, gatewayAddress: ipAddress };
const STACK: Settable = {
  dnsAddress: ipAddress,
  printerName: caption,
  description: caption,
  location: caption,
};

export const NETWORK: Readonly<Record<string, Settable>> = {
  ENET: CARD,
  WENET: CARD,
  XNET: CARD,
  WXNET: CARD,
  EMBEDDED: STACK,
  EXTERNAL: STACK,
  pxml: { port: v.pipe(portField, v.minValue(1025, 'must be from 1025 to 65535')) },
};

/** Pairs each of the given values with its entry in `known`, whatever the letter case of its key. */
export function matchKeys<Known>(
  values: unknown,
  known: Readonly<Record<string, Known>>,
  path: string,
): [name: string, known: Known, value: unknown][] {
  const names = listNames(Object.keys(known));
  if (!isPlainObject(values) || Object.keys(values).length === 0) {
    throw invalidInput(
      `${path} must be an object with some of ${names}; it is ${isPlainObject(values) ? 'empty' : show(values)}.`,
    );
  }
  return Object.entries(values).map(([key, value]) => {
    const entry = Object.entries(known).find(([candidate]) => candidate.toLowerCase() === key.toLowerCase());
    if (!entry) throw invalidInput(`${path} has ${show(key)}, which cannot be set. These can: ${names}.`);
    return [...entry, value];
  });
}

export function toSetElements(values: unknown, settable: Settable, path: string): XmlElement[] {
  return matchKeys(values, settable, path).map(([key, field, value]) =>
    element('set', { name: key, value: check(field, value, `${path}.${key}`) }),
  );
}
