import { linkSteps } from '../../family/link-steps';
import type { ProbeStep } from '../../family/probe';
import type { EposClient } from './client';
import { eposDevice } from './device';
import { isUnknown } from './status';

export const eposProbe: readonly ProbeStep<EposClient>[] = [
  ...linkSteps('ePOS'),
  {
    name: 'printer',
    run: async (client) => {
      const condition = await client.run(eposDevice.status);
      const { ready, description, status } = condition;
      if (isUnknown(condition))
        return {
          detail: `its condition cannot be read: ${description}`,
          remedy: 'Try again, or print a test receipt.',
        };
      const state = ready && status?.paperNearEnd ? 'paper low' : description;
      // No ePOS message names the model or the firmware.
      return { state, detail: state, remedy: state === 'ready' ? undefined : 'See to it at the printer.' };
    },
  },
  {
    name: 'display',
    optional: true,
    run: async (client) => ({ detail: (await client.run(eposDevice.displayStatus)).description }),
  },
];
