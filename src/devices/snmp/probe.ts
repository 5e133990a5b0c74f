import type { SnmpClient } from '.';
import { readCondition } from '../../wims';
import type { ProbeStep } from '../../family/probe';

export const snmpProbe: readonly ProbeStep<SnmpClient>[] = [
  {
    name: 'protocol',
    run: (client) =>
      client.walk((_, version) => Promise.resolve({ detail: `the device answers SNMP version ${version}` })),
  },
  {
    name: 'condition',
    run: async (client) => {
      const { model, state, alerts, supplies } = await readCondition(client);
      if (state === 'offline') throw new Error(alerts.join('; '));
      return {
        model: model ?? undefined,
        state,
        detail: `${model ?? 'unknown model'}, ${supplies.length} supplies, ${[state, ...alerts].join('; ')}`,
        remedy: state === 'ok' ? undefined : 'See to it at the printer.',
      };
    },
  },
];
