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

function awaitSample(
  draft: Draft,
  sampling: Sampling<Client>,
  trigger: boolean,
): Promise<Sample | undefined> {
  // A deploy may want the port that the dialog is holding.
  const deployed = new AbortController();
  const unfollow = onFlowsStarted(() => deployed.abort());
  return withDevice(draft, (device, signal) =>
    sampling.next(device.requireClient(), {
      ms: WAIT_MS,
      trigger,
      signal: AbortSignal.any([signal, deployed.signal]),
    }),
  ).finally(unfollow);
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
      ? await awaitSample(draft, sampling, source === 'trigger')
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
