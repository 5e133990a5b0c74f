/** What a device has sent last, and what the settings in its open dialog make of that. */
import * as v from 'valibot';
import { check } from '../../src/actions/check';
import { choice } from '../../src/actions/fields';
import { invalidInput } from '../../src/errors';
import type { Sample, Sampling } from '../../src/family/sampling';
import type { Client } from '../../src/link/client';
import { onFlowsStarted } from '../common/deploys';
import { devices } from '../common/registry';
import type { SampleView } from '../common/views';
import type { Draft } from './draft';
import { kindOf, withDevice } from './draft-device';

const WAIT_MS = 20_000;
const MAX_SAMPLE_LENGTH = 16_384;

const request = v.object({
  source: v.optional(choice(['latest', 'next', 'trigger']), 'latest'),
  /** A sample that the dialog has already. */
  bytes: v.optional(v.pipe(v.string('must be text'), v.maxLength(MAX_SAMPLE_LENGTH, 'is too long'))),
});

/** By the config node's id. A closed dialog's wait would swallow the scan that its successor waits for. */
const waits = new Map<string, AbortController>();

async function awaitSample(
  draft: Draft,
  sampling: Sampling<Client>,
  client: Client,
  trigger: boolean,
): Promise<Sample | undefined> {
  const wait = new AbortController();
  waits.get(draft.id)?.abort();
  waits.set(draft.id, wait);
  // A deploy may want the port that the dialog is holding.
  const unfollow = onFlowsStarted(() => wait.abort());
  try {
    return await withDevice(draft, (device, tooLate) => {
      const signal = AbortSignal.any([tooLate, wait.signal]);
      return sampling.next(device.requireClient(), { draft: client, ms: WAIT_MS, trigger, signal });
    });
  } finally {
    unfollow();
    if (waits.get(draft.id) === wait) waits.delete(draft.id);
  }
}

export async function viewSample(draft: Draft, body: unknown): Promise<SampleView | null> {
  const { source, bytes } = check(request, body);
  const kind = kindOf(draft);
  const { sampling } = kind.family;
  if (!sampling) throw invalidInput('this kind of device has no frames to show.');
  // Only its settings are used, so it needs no address, and is never connected.
  const { client, problem = '' } = kind.build({ ...draft, saved: { ...draft.saved, simulate: true } });
  if (!client) throw invalidInput(problem);
  const live = devices.configured(draft.id, [draft.type])?.client;
  const found: (Partial<Sample> & Pick<Sample, 'bytes'>) | undefined =
    source !== 'latest'
      ? await awaitSample(draft, sampling, client, source === 'trigger')
      : bytes === undefined
        ? live && sampling.latest(live)
        : { bytes: Buffer.from(bytes, 'base64') };
  if (!found) return null;
  return {
    bytes: found.bytes.toString('base64'),
    time: found.time,
    ...sampling.explain(client, found.bytes),
  };
}
