import { clockCommands } from './clock';
import { deviceCommands } from './device';
import { inkCommands } from './ink';
import { ioCommands } from './io';
import { labelObjectCommands } from './label-objects';
import { printBufferCommands } from './print-buffer';
import { rawCommand } from './raw';
import { unitCommands } from './units';

export type { DeviceTime, TimeZone } from './clock';
export type { NetworkConfig } from './device';
export type { CartridgeParameters } from './ink';
export type { Level } from './io';
export type { PropertyEntry } from './label-objects';
export type { ContentBufferControl, NoPrintBufferMode } from './print-buffer';

/** The actions of `reapi-command`, under the manual's names. */
export const reapiCommand = {
  ...deviceCommands,
  ...inkCommands,
  ...labelObjectCommands,
  ...printBufferCommands,
  ...unitCommands,
  ...ioCommands,
  ...clockCommands,
  raw: rawCommand,
};
