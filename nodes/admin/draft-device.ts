/** Reaches the device of an open dialog: over the live link where there is one, else over a short-lived one. */
import { invalidInput, notSent, quote } from '../../src/errors';
import type { Device } from '../common/device';
import type { DeviceModule } from '../common/device-node';
import { devices } from '../common/registry';
import { DEVICE_NODES } from '../devices';
import type { Draft } from './draft';

const MAX_REQUESTS = 32;
/** Somebody is waiting in front of the dialog. */
const TIMEOUT_MS = 4000;
const PATIENCE_MS = 30_000;

type Work<Result> = (device: Device, signal: AbortSignal) => Promise<Result>;

/** The latest work for each address, since a printer may allow only one connection. */
const turns = new Map<string, Promise<unknown>>();
let requests = 0;

function liveTwin(draft: Device, { exclusive }: DeviceModule): Device | undefined {
  return devices.all.find(({ id, type, fingerprint, address, client }) => {
    // One that no node has used yet would stay connected afterwards.
    if (type !== draft.type || !client || (client.state === 'idle' && address !== undefined)) return false;
    if (id === draft.id && fingerprint === draft.fingerprint) return true;
    return exclusive && address !== undefined && address.toLowerCase() === draft.address?.toLowerCase();
  });
}

export function kindOf({ type }: Draft): DeviceModule {
  const kind = DEVICE_NODES.find(({ description }) => description.type === type);
  if (!kind) throw invalidInput(`${quote(type)} is no device.`);
  return kind;
}

export async function withDevice<Result>(draft: Draft, work: Work<Result>): Promise<Result> {
  const kind = kindOf(draft);
  if (requests >= MAX_REQUESTS) throw notSent(`${MAX_REQUESTS} requests from dialogs are under way`);
  const device = kind.build({
    ...draft,
    saved: { ...draft.saved, timeout: Math.min(Number(draft.saved.timeout) || TIMEOUT_MS, TIMEOUT_MS) },
  });
  if (!device.client) throw invalidInput(device.problem ?? '');
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const tooLate = new Promise<never>((_, reject) => {
    signal.addEventListener('abort', () =>
      reject(new Error(`no answer came within ${PATIENCE_MS} ms. The device is busy with other requests.`)),
    );
  });
  tooLate.catch(() => undefined);
  const key = device.address?.toLowerCase() ?? device.id;
  const turn = (turns.get(key) ?? Promise.resolve())
    .then(() => Promise.race([tooLate, work(liveTwin(device, kind) ?? device, signal)]))
    .finally(() => device.close());
  const over = turn.catch(() => undefined);
  turns.set(key, over);
  requests++;
  try {
    return await turn;
  } finally {
    requests--;
    if (turns.get(key) === over) turns.delete(key);
  }
}
