import type { Node } from 'node-red';
import type * as v from 'valibot';
import type { Client } from '../../src/link/client';
import type { Family } from '../../src/family/family';
import type { Device } from './device';
import {
  allSettings,
  buildDevice,
  type DeviceDefinition,
  type DeviceSource,
  traceSetting,
} from './device-definition';
import { startLog } from './log';
import { type NodeModule, readCredentials, readSettings } from './node-module';
import { devices } from './registry';
import { startTrace } from './trace';

export interface DeviceModule extends NodeModule {
  readonly build: (source: DeviceSource) => Device;
  readonly family: Family;
  readonly exclusive: boolean;
}

/** A config node: it owns one device's client, and with `simulate` its simulator. */
export function deviceNode<Settings extends v.ObjectEntries>(
  definition: DeviceDefinition<Settings>,
): DeviceModule {
  const { type, family, credentials, shownWhen, below, exclusive = false } = definition;
  return {
    description: { kind: 'device', type, settings: allSettings(definition), credentials, shownWhen, below },
    exclusive,
    build: (source) => buildDevice(definition, source),
    family,
    start(node, saved, RED) {
      const source = { RED, id: node.id, saved, credentials: readCredentials(node), isDraft: false };
      const device = buildDevice(definition, source);
      const { client, problem = '' } = device;
      if (client) report(node, device, client);
      else node.error(`${device.label}: its settings are wrong: ${problem}`);
      const log = (device.log = startLog(RED, node, device));
      const stopTrace =
        client && readSettings(traceSetting, saved).trace ? startTrace(RED, node, device, client) : undefined;
      if (exclusive) warnOfTwin(node, device);
      devices.add(device);
      node.on('close', (done: () => void) => {
        devices.remove(device);
        void device
          .close()
          .finally(() => log.close())
          .finally(stopTrace)
          .then(done, done);
      });
    },
  };
}

function report(node: Node, device: Device, client: Client): void {
  client.on('state', (state, reason = '') => {
    if (state === 'connected') node.log(`${device.label}: connected to ${device.address ?? 'its simulator'}`);
    if (state === 'disconnected')
      node.warn(`${device.label}: disconnected: ${reason}. Reconnecting by itself.`);
    if (state !== 'closed') device.changed();
  });
  client.on('condition', () => device.changed());
  client.on('warning', (text) => node.warn(text));
}

function warnOfTwin(node: Node, device: Device): void {
  const address = device.address?.toLowerCase();
  const twin = devices.all.find(
    (other) => other.type === device.type && other.address?.toLowerCase() === address,
  );
  if (address === undefined || !twin) return;
  node.warn(
    `"${device.label}" and "${twin.label}" are both set to the address ${address}, but ${device.family.printing ? 'the printer allows' : 'the device may allow'} ` +
      'only one connection at a time. Use one config node for it, and delete the other.',
  );
}
