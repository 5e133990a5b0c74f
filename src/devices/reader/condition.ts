import { notSent } from '../../errors';
import type { ConditionAdapter } from '../../wims/condition';
import type { ReaderClient } from './client';
import { PRESETS } from './tables/presets';

/** A reader tells nothing of itself, so its connection is all there is to report. */
export const readerCondition: ConditionAdapter<ReaderClient> = {
  events: [],
  async examine(client, signal) {
    client.connect();
    await client.until(() => client.state !== 'connecting' || undefined, client.timeout, signal);
    if (client.state !== 'connected') throw notSent(client.reason ?? 'no answer');
    const text = 'Connected. A code reader reports no condition';
    return { subunits: {}, alerts: [{ severity: 'info', text }], model: PRESETS[client.format.preset].make };
  },
};
