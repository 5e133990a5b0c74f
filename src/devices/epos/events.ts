import type { DeviceEvent } from '../../link/event-hub';
import { asNumber, readers, type Readers, type XmlElement } from '../../xml';
import { COMMBOX } from './tables/constants';
import { readValues } from './values';

export const EPOS_EVENTS = {
  ondata: { summary: 'A scanner has read a code, or a card reader a card', payload: '{input}' },
  onkeypress: { summary: 'A key was pressed', payload: '{keycode, ascii?}' },
  onstring: {
    summary: 'A keyboard has collected text from a prefix key to Enter',
    payload: '{input, prefix}',
  },
  oncommandreply: { summary: 'A serial device has sent bytes; data is a Buffer', payload: '{status, data}' },
  onreceive: {
    summary: 'A message has come through a communication box',
    payload: '{boxId, senderId, receiverId, message}',
  },
  status: {
    summary: "A printer's condition, at the start and on each change",
    payload: '{ready, code, description, status}',
  },
  error: {
    summary: 'A device cannot be opened, or reports an error that belongs to no request',
    payload: '{code, description, deviceId?, data?}',
  },
  gap: {
    summary: 'After a reconnect, the printer could not deliver all that happened meanwhile',
    payload: '{reason}',
  },
} as const;

function asBytes(text: string): Buffer | string {
  return /^[\da-f]*$/i.test(text) && text.length % 2 === 0 ? Buffer.from(text, 'hex') : text;
}

// A control script's own events stay text: nothing says which of its fields are quantities.
const READERS = new Map<string, Readers>([
  ['onkeypress', readers([asNumber, ['keycode', 'poskeycode']])],
  ['onstring', readers([asNumber, ['prefix']])],
  ['oncommandreply', readers([asBytes, ['data']])],
]);

/** Any message from the printer as an event. One that is not known keeps its root's name. */
export function toEvent(message: XmlElement): DeviceEvent {
  const data = message.child('data');
  const type = data?.child('type');
  const source = message.name === 'commbox_data' ? COMMBOX : message.textOf('device_id');
  if (!data || !type) return { topic: message.name, payload: readValues(message), source };
  const topic = type.text.trim();
  // A script's event may have a field named `type` as well.
  const fields = data.withChildren(data.children.filter((child) => child !== type));
  return { topic, payload: readValues(fields, READERS.get(topic)), source };
}
