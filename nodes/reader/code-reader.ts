import * as v from 'valibot';
import { configNode, name } from '../../src/actions/fields';
import { ReaderClient, ReaderSimulator } from '../../src/devices/reader';
import { listenFields, silenceField } from '../../src/devices/reader/client';
import { reader } from '../../src/devices/reader/family';
import { percentField } from '../../src/devices/reader/simulator/switches';
import { formatFields, presetField } from '../../src/devices/reader/tables/format';
import { PRESETS } from '../../src/devices/reader/tables/presets';
import { invalidInput } from '../../src/errors';
import { type AnySimulator, LOOPBACK } from '../../src/family/simulator';
import { formatAddress } from '../../src/link/socket';
import { onFlowsStarted } from '../common/deploys';
import { deviceNode } from '../common/device-node';
import { devices, printerLists } from '../common/registry';

const percent = v.optional(percentField, 0);

function watchedSimulator(id: string): Promise<AnySimulator> {
  const printer = devices.configured(id);
  if (printer?.simulator) return printer.simulator();
  throw invalidInput(
    `the printer that it watches is ${printer ? 'not simulated' : 'missing or disabled'}. Choose another, or none`,
  );
}

export = deviceNode({
  type: 'code-reader',
  family: reader,
  port: ({ preset }) => PRESETS[preset].port,
  settings: {
    preset: presetField,
    ...listenFields,
    simulateWatch: v.optional(configNode('reapi-device|pxml-printer|zebra-printer|print-queue')),
    simulateField: v.optional(name),
    simulateNoReads: percent,
    simulateBadGrades: percent,
    simulateDuplicates: percent,
    ...formatFields,
    silence: silenceField,
  },
  shownWhen: { peer: ['listen', 'true'] },
  below: [...Object.keys(formatFields), 'silence'],
  credentials: {},
  exclusive: true,
  awaitedAt: ({ listen }, { host, port }) =>
    listen ? `the reader that calls ${formatAddress({ host: host || LOOPBACK, port })}` : undefined,
  createClient: (options, settings) => new ReaderClient({ ...options, ...settings }),
  createSimulator: ({ simulateWatch: id, ...settings }) =>
    new ReaderSimulator({
      ...settings,
      watched:
        id === undefined
          ? undefined
          : () => Promise.all((printerLists.get(id)?.() ?? [id]).map(watchedSimulator)),
      // A queue's printer can be redeployed without its queue.
      onWatchedChange: onFlowsStarted,
      field: settings.simulateField,
      switches: {
        noReads: settings.simulateNoReads,
        badGrades: settings.simulateBadGrades,
        duplicates: settings.simulateDuplicates,
      },
    }),
});
