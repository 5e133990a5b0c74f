import type { Node, NodeAPI } from 'node-red';
import * as v from 'valibot';
import type { CheckedInput } from '../../src/actions/action';
import { flag, withControl } from '../../src/actions/fields';
import { messageOf } from '../../src/errors';
import {
  type ClientOptions,
  DEFAULT_HEARTBEAT_MS,
  DEFAULT_TIMEOUT_MS,
  heartbeatField,
  HOST,
  HOST_RULE,
  portField,
  timeoutField,
} from '../../src/link/options';
import { formatAddress } from '../../src/link/socket';
import type { AnySimulator } from '../../src/simulator';
import { type Client, Device } from './device';
import {
  type Credentials,
  type Described,
  type DeviceNodeDescription,
  type NodeModule,
  nodeModule,
  readCredentials,
  readSettings,
  type SavedNode,
} from './node-module';
import { devices } from './registry';
import { startTrace } from './trace';

export interface DeviceDefinition<Settings extends v.ObjectEntries> extends Described {
  /** The default port, which may depend on the settings. */
  readonly port: number | ((settings: CheckedInput<Settings>) => number);
  /** The family's own fields. */
  readonly settings: Settings;
  readonly credentials: DeviceNodeDescription['credentials'];
  /** The device allows only one connection. */
  readonly exclusive?: boolean;
  createClient(
    options: ClientOptions,
    settings: CheckedInput<Settings>,
    credentials: Credentials,
    RED: NodeAPI,
  ): Client;
  createSimulator(
    settings: CheckedInput<Settings>,
    credentials: Credentials,
  ): AnySimulator | Promise<AnySimulator>;
}

const hostField = withControl(v.string('must be text'), {
  kind: 'text',
  pattern: HOST.source,
  rule: HOST_RULE,
});

const commonSettings = {
  simulate: v.optional(flag, false),
  host: v.optional(hostField, ''),
  port: portField,
  timeout: v.optional(timeoutField, DEFAULT_TIMEOUT_MS),
  heartbeat: v.optional(heartbeatField, DEFAULT_HEARTBEAT_MS),
};

const traceSetting = { trace: v.optional(flag, false) };

/** A config node: it owns one device's client, and with `simulate` its simulator. */
export function deviceNode<Settings extends v.ObjectEntries>(
  definition: DeviceDefinition<Settings>,
): NodeModule {
  const { type, credentials, shownWhen, port } = definition;
  const settings = {
    ...commonSettings,
    port: v.optional(portField, typeof port === 'number' ? port : undefined),
    ...definition.settings,
    ...traceSetting,
  };
  return nodeModule({ kind: 'device', type, settings, credentials, shownWhen }, (RED) => {
    function DeviceNode(this: Node, saved: SavedNode): void {
      RED.nodes.createNode(this, saved);
      startDevice(RED, this, saved, definition);
    }
    RED.nodes.registerType(type, DeviceNode, { credentials });
  });
}

function startDevice<Settings extends v.ObjectEntries>(
  RED: NodeAPI,
  node: Node,
  saved: SavedNode,
  definition: DeviceDefinition<Settings>,
): void {
  const device = new Device(node.id, definition.type, node.name ?? '');
  let simulator: Promise<AnySimulator> | undefined;
  let stopTrace: (() => void) | undefined;
  try {
    const settings = readSettings(definition.settings, saved);
    const port = typeof definition.port === 'number' ? definition.port : definition.port(settings);
    const { simulate, trace, ...common } = readSettings(
      { ...commonSettings, ...traceSetting, port: v.optional(portField, port) },
      saved,
    );
    const credentials = readCredentials(node);
    const startSimulator = async (): Promise<AnySimulator> =>
      (await definition.createSimulator(settings, credentials)).start();
    if (simulate) device.simulator = () => (simulator ??= startSimulator());
    else if (common.host !== '')
      device.address = formatAddress({ host: common.host.trim(), port: common.port });
    const options = { ...common, name: device.label, locate: device.simulator };
    device.client = definition.createClient(options, settings, credentials, RED);
    report(node, device, device.client);
    if (trace) stopTrace = startTrace(RED, node, device, device.client);
    if (definition.exclusive) warnOfTwin(node, device);
  } catch (error) {
    device.problem = messageOf(error);
    node.error(`${device.label}: its settings are wrong: ${device.problem}`);
  }
  devices.add(device);

  const close = async (): Promise<void> => {
    devices.remove(device);
    await device.client?.close();
    stopTrace?.();
    await (await simulator)?.close();
  };
  node.on('close', (done: () => void) => void close().then(done, done));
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
    `"${device.label}" and "${twin.label}" are both set to the address ${address}, but the printer allows ` +
      'only one connection. Use one config node for it, and delete the other.',
  );
}
