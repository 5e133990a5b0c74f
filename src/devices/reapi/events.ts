/** Reads the manual's events. */
import { asFlag, asNumber, type PlainObject, readers, toPlain } from '../../xml';
import { decodeCartridges } from './cartridges';
import { decodeEntries } from './entries';
import { decodeLaserUnits } from './lasers';
import type { CommandMessage } from './messages';
import { readStatus } from './status';

/** Spellings in the manual's headings and prose that are not the names on the wire. */
const WIRE_NAMES = new Map([
  ['PRINTSTATUS', 'GETPRINTSTATUS'],
  ['BUFFERUNDERUN', 'BUFFERUNDERRUN'],
  ['PRINTREJECTEDCONFIRMED', 'PRINTREJECTCONFIRMED'],
]);

export function wireName(event: string): string {
  const name = event.toUpperCase();
  return WIRE_NAMES.get(name) ?? name;
}

const READERS = readers(
  [asNumber, ['duration', 'noBufferMode', 'noBufferOffset', 'printRejectMode']],
  [asFlag, ['isTriggerGroup']],
);

const NANOSECOND_DIGITS = 6;

function decodeFields({ data, status }: CommandMessage): PlainObject {
  const { duration, ...fields } = toPlain(data, READERS);
  if (typeof fields.ts === 'string' && /^\d{7,21}$/.test(fields.ts)) {
    fields.time = new Date(Number(fields.ts.slice(0, -NANOSECOND_DIGITS))).toISOString();
  }
  if (duration !== undefined) fields.durationMs = duration;
  // The cause of an event stands inside its data; only some events use the envelope's status for it.
  const cause = readStatus(data.child('Status')) ?? (status?.code === 0 ? undefined : status);
  if (cause) fields.status = cause;
  return fields;
}

export function decodeEvent(message: CommandMessage): object {
  const { data } = message;
  const fieldsBeside = (name: string): PlainObject => decodeFields({ ...message, data: data.without(name) });
  switch (message.name) {
    case 'GETCARTRIDGES':
      return decodeCartridges(data);
    case 'LABELPROPERTYCHANGED':
      return { ...fieldsBeside('Entry'), entries: decodeEntries(data) };
    case 'LASERUNITINFO':
      return { ...fieldsBeside('Laserunit'), laserUnits: decodeLaserUnits(data) };
    case 'GETPRINTSTATUS':
      return { status: message.status, ...decodeFields(message) };
    default:
      return decodeFields(message);
  }
}
