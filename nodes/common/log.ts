import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { DeviceLog } from '../../src/link/log';
import { LogFile, logPath } from '../../src/link/log/file';
import { logClient, ownCondition } from '../../src/wims/logging';
import type { Device } from './device';
import { dataFolder } from './node-module';

/** The file goes by the config node's id, which outlives a new name or address. */
export function startLog(RED: NodeAPI, node: Node, device: Device): DeviceLog {
  const { client, family } = device;
  const log = new DeviceLog(new LogFile(logPath(join(dataFolder(RED), 'logs'), device.id)), {
    isFollowed: () => client !== undefined && ownCondition(family.condition, client) !== undefined,
    warn: (line) => node.warn(`${device.label}: ${line}`),
    inform: (line) => node.log(`${device.label}: ${line}`),
  });
  if (client) logClient(family.condition, client, log, device.address ?? 'its simulator');
  return log;
}

/** Names a node in a device's log. */
export function sourceOf({ name, type, id }: Node): string {
  return `${name || type} (${id})`;
}
