/** The input devices. Each is driven by something shaped like a device control script. */
import { isList, isPlainObject } from '../../../actions/check';
import { element, type XmlElement } from '../../../xml';

export interface ClientConnection {
  send(event: string, data?: unknown): void;
  sendError(code: string, data?: unknown, sequence?: unknown): void;
}

export interface DeviceConnection {
  send(bytes: unknown): void;
}

/** Made anew when a client opens the device. A request calls the method of its type's name. */
export type Driver = Record<string, unknown>;

export interface InputDevice {
  readonly type: string;
  /** Its `onDeviceData` gets keys, and not bytes. */
  readonly hasKeys: boolean;
  createDriver(client: ClientConnection, device: DeviceConnection): Driver;
}

export const KEY_DOWN = 1;
export const KEY_UP = 2;
export const ENTER = 13;
const MAX_STRING = 160;
const MAX_DEPTH = 16;

const scanner: InputDevice = {
  type: 'type_scanner',
  hasKeys: true,
  createDriver(client) {
    let input = '';
    return {
      onDeviceData(event: number, keycode: number, ascii = '') {
        if (event !== KEY_DOWN) return;
        if (keycode === ENTER) client.send('ondata', { input });
        input = keycode === ENTER ? '' : input + ascii;
      },
    };
  },
};

const keyboard: InputDevice = {
  type: 'type_keyboard',
  hasKeys: true,
  createDriver(client) {
    let prefixes: number[] = [];
    let collecting: { input: string; prefix: number } | undefined;
    return {
      // Without array="true" a single code arrives as text, and is taken digit by digit.
      setprefix: ({ keycodes = [] }: { keycodes?: string | string[] }) =>
        (prefixes = Array.from(keycodes, Number)),
      onDeviceData(event: number, keycode: number, ascii?: string) {
        if (event !== KEY_DOWN) return;
        if (collecting && keycode !== ENTER && collecting.input.length <= MAX_STRING)
          collecting.input += ascii ?? '';
        else if (collecting) {
          client.send('onstring', collecting);
          collecting = undefined;
        } else if (prefixes.includes(keycode)) collecting = { input: '', prefix: keycode };
        else client.send('onkeypress', { keycode, ascii });
      },
    };
  },
};

/** Its plug is bridged, so it answers with what it is sent. */
const serial: InputDevice = {
  type: 'type_simple_serial',
  hasKeys: false,
  createDriver(client, device) {
    const onDeviceData = (bytes: Buffer): void =>
      client.send('oncommandreply', { status: 'SUCCESS', data: bytes.toString('hex') });
    return {
      onDeviceData,
      sendcommand({ command }: { command?: unknown }) {
        if (typeof command !== 'string' || /[^\da-f]/i.test(command) || command.length % 2)
          throw new Error('no hex');
        device.send(Buffer.from(command, 'hex'));
        onDeviceData(Buffer.from(command, 'hex'));
      },
    };
  },
};

export const BUILT_IN: ReadonlyMap<string, InputDevice> = new Map([
  ['local_scanner', scanner],
  ['local_keyboard', keyboard],
  ['local_serial', serial],
]);

/** A request's children as a script gets them: text, and a list only where the first has `array="true"`. */
export function toArguments({ children }: XmlElement): Record<string, unknown> {
  const values = new Map<string, unknown>();
  for (const child of children) {
    const value = child.children.length > 0 ? toArguments(child) : child.text;
    const earlier = values.get(child.name);
    if (isList(earlier)) earlier.push(value);
    else values.set(child.name, child.attribute('array') === 'true' ? [value] : value);
  }
  return Object.fromEntries(values);
}

export function toChildren(data: unknown, depth = 0): XmlElement[] {
  if (depth > MAX_DEPTH) throw new Error('the data nests too deeply');
  return Object.entries(isPlainObject(data) ? data : {}).flatMap(([name, value]) => {
    if (!/^[A-Za-z_][\w.-]*$/.test(name)) throw new Error(`${name} is no XML name`);
    return (isList(value) ? value : [value]).flatMap((item, at) => {
      const attributes = { array: isList(value) && at === 0 ? true : undefined };
      if (isPlainObject(item)) return element(name, attributes, toChildren(item, depth + 1));
      const isScalar = typeof item === 'string' || typeof item === 'number' || typeof item === 'boolean';
      return isScalar ? element(name, attributes, item) : [];
    });
  });
}
