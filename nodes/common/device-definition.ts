import { createHash } from 'node:crypto';
import type { NodeAPI } from 'node-red';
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
import type { Address } from '../../src/link/protocol';
import { formatAddress } from '../../src/link/socket';
import type { Client } from '../../src/link/client';
import type { Family } from '../../src/family/family';
import type { AnySimulator } from '../../src/family/simulator';
import { Device } from './device';
import { type Credentials, type Described, type DeviceNodeDescription, readSettings } from './node-module';

export interface DeviceDefinition<Settings extends v.ObjectEntries> extends Described {
  readonly family: Family;
  /** The default port, which may depend on the settings. */
  readonly port: number | ((settings: CheckedInput<Settings>) => number);
  /** The family's own fields. */
  readonly settings: Settings;
  readonly credentials: DeviceNodeDescription['credentials'];
  /** The device allows only one connection. */
  readonly exclusive?: boolean;
  readonly below?: DeviceNodeDescription['below'];
  /** For a device that calls us: how the place is known where we wait for it. */
  awaitedAt?(settings: CheckedInput<Settings>, address: Address): string | undefined;
  createClient(
    options: ClientOptions,
    settings: CheckedInput<Settings>,
    credentials: Credentials,
    context: Pick<DeviceSource, 'RED' | 'isDraft'>,
  ): Client;
  createSimulator(settings: CheckedInput<Settings>, credentials: Credentials): AnySimulator;
}

/** A config node as it was deployed, or as it stands in an open dialog. */
export interface DeviceSource {
  readonly RED: NodeAPI;
  readonly id: string;
  readonly saved: Readonly<Record<string, unknown>>;
  readonly credentials: Credentials;
  /** It may run beside its deployed self, so it must leave that one's files alone. */
  readonly isDraft: boolean;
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

export const traceSetting = { trace: v.optional(flag, false) };

/** Every saved field of the config node, in the order of its dialog. */
export function allSettings<Settings extends v.ObjectEntries>({
  port,
  settings,
}: DeviceDefinition<Settings>): v.ObjectEntries {
  const usualPort = typeof port === 'number' ? port : undefined;
  return { ...commonSettings, port: v.optional(portField, usualPort), ...settings, ...traceSetting };
}

/** Nothing is connected or started yet. With wrong settings the device has a `problem` and no client. */
export function buildDevice<Settings extends v.ObjectEntries>(
  definition: DeviceDefinition<Settings>,
  source: DeviceSource,
): Device {
  const { id, saved, credentials } = source;
  const device = new Device(
    id,
    definition.type,
    typeof saved.name === 'string' ? saved.name : '',
    definition.family,
  );
  try {
    const settings = readSettings(definition.settings, saved);
    const port = typeof definition.port === 'number' ? definition.port : definition.port(settings);
    const { simulate, trace, ...common } = readSettings(
      { ...commonSettings, ...traceSetting, port: v.optional(portField, port) },
      saved,
    );
    const address = { host: common.host.trim(), port: common.port };
    if (simulate) device.simulateWith(async () => definition.createSimulator(settings, credentials).start());
    else
      device.address =
        definition.awaitedAt?.(settings, address) ??
        (common.host === '' ? undefined : formatAddress(address));
    const secrets = Object.keys(definition.credentials).map((name) => credentials[name] ?? '');
    device.fingerprint = createHash('sha256')
      .update(JSON.stringify([device.address, settings, secrets]))
      .digest('hex');
    const options = { ...common, name: device.label, locate: device.simulator };
    device.client = definition.createClient(options, settings, credentials, source);
  } catch (error) {
    device.problem = messageOf(error);
  }
  return device;
}
