import { linkSteps } from '../../family/link-steps';
import type { ProbeStep } from '../../family/probe';
import type { ZebraClient } from './client';
import { findCounts } from './counters';
import { conditionOf, isIdle } from './state';
import { askInfo, statusActions } from './status';

const DURING_JOB = { detail: 'not asked during a job', remedy: 'Test again when it has ended.' };

export const zebraProbe: readonly ProbeStep<ZebraClient>[] = [
  ...linkSteps('ZPL'),
  {
    name: 'status',
    run: async (printer) => {
      const status = await printer.run(statusActions.status);
      const { level, text } = conditionOf(status);
      if (level !== 'ok') return { state: text, detail: text, remedy: 'See to it at the printer.' };
      if (isIdle(status)) return { state: text, detail: text };
      return {
        state: text,
        detail: `${status.queued} formats in its buffer`,
        remedy: 'Jobs wait until it is empty. If nothing prints, use cancel.',
      };
    },
  },
  {
    name: 'device',
    // Printers that only emulate ZPL may not tell.
    optional: true,
    run: async (client) => {
      const info = await client.enqueue(askInfo);
      if (!info)
        return client.job
          ? DURING_JOB
          : { detail: 'it does not tell its model', remedy: 'It may still print.' };
      const { model, firmware, dpi } = info;
      return { model, firmware, detail: `${model}, firmware ${firmware}, ${dpi} dpi` };
    },
  },
  {
    name: 'counter',
    optional: true,
    run: async (client) => {
      if (client.job) return DURING_JOB;
      const counts = await client.enqueue((printer) => findCounts(printer, false));
      if (counts) return { detail: `${counts.labels} labels so far, so jobs are confirmed by count` };
      return {
        detail: 'it has no label counter',
        remedy: 'Jobs get the weaker evidence "drained": the buffer has emptied.',
      };
    },
  },
];
