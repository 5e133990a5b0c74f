import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { runInNewContext } from 'node:vm';
import { isPlainObject } from '../../../actions/check';
import { messageOf } from '../../../errors';
import { decodeFile } from '../../../text/decode';
import type { ClientConnection, DeviceConnection, Driver, InputDevice } from './drivers';

const ignore = (): void => undefined;

/** Loads a device control script. It runs with this process's rights, so only the command line may name one. */
export function loadScript(file: string): { name: string; device: InputDevice } {
  const name = basename(file).split('.')[0] ?? '';
  const exports: Record<string, unknown> = {};
  const createDriver = (client: ClientConnection, device: DeviceConnection): Driver => {
    const constructor = exports[name];
    const driver: unknown =
      typeof constructor === 'function' && Reflect.construct(constructor, [client, device]);
    if (!isPlainObject(driver))
      throw new Error(`it must export a constructor named after the file, as exports.${name}`);
    return driver;
  };
  try {
    const globals = { exports, Buffer, console, setTimeout, clearTimeout, setInterval, clearInterval };
    runInNewContext(decodeFile(readFileSync(file)), globals, { filename: file });
    const { DEVICE_TYPE: type, DEVICE_GROUP: group } = createDriver(
      { send: ignore, sendError: ignore },
      { send: ignore },
    );
    if (typeof type !== 'string' || typeof group !== 'string')
      throw new Error('its constructor must set DEVICE_TYPE and DEVICE_GROUP');
    return { name, device: { type, hasKeys: group === 'group_hid', createDriver } };
  } catch (error) {
    throw new Error(`the script ${file} cannot be used: ${messageOf(error)}.`, { cause: error });
  }
}
