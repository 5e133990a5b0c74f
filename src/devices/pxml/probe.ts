import { linkSteps } from '../../family/link-steps';
import type { ProbeStep } from '../../family/probe';
import type { PxmlClient } from './client';
import { pxmlStatus } from './status';

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

export const pxmlProbe: readonly ProbeStep<PxmlClient>[] = [
  ...linkSteps('PXML'),
  {
    name: 'device',
    run: async (printer) => {
      const info = await printer.run(pxmlStatus.info);
      const version = textOf((await printer.run(pxmlStatus.server)).pxmlVersion) ?? 'unknown';
      const [model, firmware] = [textOf(info.model), textOf(info.version)];
      return {
        model,
        firmware,
        detail: `${model ?? 'unknown model'}, firmware ${firmware ?? 'unknown'}, PXML ${version}`,
      };
    },
  },
  {
    name: 'engine',
    // Line matrix printers have no engine status.
    optional: true,
    run: async (printer) => {
      const { state } = await printer.run(pxmlStatus.engine);
      const isHeld = state === 'offline' || state === 'pause';
      return { state, detail: state, remedy: isHeld ? 'Put the printer online at its panel.' : undefined };
    },
  },
  {
    name: 'fault',
    run: async (printer) => {
      const { alert, description } = await printer.run(pxmlStatus.fault);
      if (alert === 0) return { detail: 'none' };
      return {
        state: description,
        detail: `${description} (alert ${alert})`,
        remedy: 'Clear it at the printer.',
      };
    },
  },
];
