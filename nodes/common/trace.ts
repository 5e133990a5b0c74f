import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { messageOf } from '../../src/errors';
import { TraceFile } from '../../src/link/trace';
import type { Client } from '../../src/link/client';
import type { Device } from './device';
import { dataFolder } from './node-module';

/** Records a device's traffic until the returned function is called. The device works without it. */
export function startTrace(
  RED: NodeAPI,
  node: Node,
  device: Device,
  { wire }: Client,
): (() => void) | undefined {
  const name = `${device.name.slice(0, 60) || device.type}-${device.id}`.replace(/[^\w-]+/g, '_');
  const warn = (text: string): void => node.warn(`${device.label}: ${text}`);
  try {
    const file = new TraceFile(join(dataFolder(RED), 'traces', `${name}.jsonl`), warn);
    const untap = wire.tap(file.write);
    node.log(`${device.label}: recording a trace in ${file.path}`);
    return () => {
      untap();
      file.close();
    };
  } catch (error) {
    warn(`no trace can be recorded: ${messageOf(error)}`);
    return undefined;
  }
}
