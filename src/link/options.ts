import * as v from 'valibot';
import { check } from '../actions/check';
import { wholeNumber } from '../actions/fields';
import type { ClientSettings } from './device-client';
import { invalidInput, quote } from '../errors';
import type { Address } from './protocol';
import { formatAddress } from './socket';

export interface ClientOptions {
  /** Names the device in errors; its address by default. */
  readonly name?: string;
  readonly host?: string;
  readonly port?: number;
  /** Supplies the address before each connection attempt, in place of `host` and `port`. */
  readonly locate?: () => Promise<Address>;
  /** How long an answer may take, and how long a request waits for an offline device, in ms. */
  readonly timeout?: number;
  /** The silence after which the device is probed, in ms; 0 turns that off. */
  readonly heartbeat?: number;
}

export const DEFAULT_TIMEOUT_MS = 10_000;
export const DEFAULT_HEARTBEAT_MS = 5000;
export const MAX_WAIT_MS = 24 * 60 * 60 * 1000;

export const portField = wholeNumber(1, 65535);
export const timeoutField = wholeNumber(1, MAX_WAIT_MS);
export const heartbeatField = wholeNumber(0, MAX_WAIT_MS);

export const HOST = /^([\w.-]+|[\da-fA-F.]*:[\da-fA-F.]*:[\da-fA-F:.]*(%[\w.-]+)?)$/;
export const HOST_RULE = 'must be an IP address or a name, with no port or scheme';

const options = v.object({
  host: v.optional(v.pipe(v.string('must be text'), v.trim()), ''),
  port: portField,
  timeout: v.optional(timeoutField, DEFAULT_TIMEOUT_MS),
  heartbeat: v.optional(heartbeatField, DEFAULT_HEARTBEAT_MS),
});

/** Applies the defaults. Throws `INVALID_INPUT` for a value that cannot work. */
export function toSettings(given: ClientOptions, defaultPort: number): ClientSettings {
  const { host, port, ...timing } = check(options, { ...given, port: given.port ?? defaultPort });
  if (given.locate) return { ...timing, name: given.name ?? 'device', locate: given.locate };
  if (host === '') throw invalidInput("host is missing. Enter the device's IP address or name.");
  if (!HOST.test(host)) {
    throw invalidInput(`host ${HOST_RULE}; it is ${quote(host)}.`);
  }
  return { ...timing, name: given.name ?? formatAddress({ host, port }), locate: () => ({ host, port }) };
}
