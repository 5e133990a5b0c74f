import type { SnmpClient } from './client';
import { readConditionWith } from '../../wims/condition';
import { isUnreadable } from '../../wims/report';
import type { ProbeStep } from '../../family/probe';
import { snmpCondition } from './condition';

export const snmpProbe: readonly ProbeStep<SnmpClient>[] = [
  {
    name: 'protocol',
    run: (client) =>
      client.walk((_, version) => Promise.resolve({ detail: `the device answers SNMP version ${version}` })),
  },
  {
    name: 'condition',
    run: async (client) => {
      const { model, state, alerts, alertDetails, supplies } = await readConditionWith(snmpCondition, client);
      if (state === 'offline') throw new Error(alerts.join('; '));
      const found = alertDetails.filter(({ severity }) => severity !== 'info');
      if (found.length > 0 && found.every(isUnreadable))
        throw new Error(
          `${alerts.join('; ')}. Check that this is a printer, and that the account may read all of mib-2`,
        );
      return {
        model: model ?? undefined,
        state,
        detail: `${model ?? 'unknown model'}, ${supplies.length} supplies, ${[state, ...alerts].join('; ')}`,
        remedy: state === 'ok' ? undefined : 'See to it at the printer.',
      };
    },
  },
];
