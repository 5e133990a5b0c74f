import { check } from '../../actions/check';
import type { Family, Values } from '../../family/family';
import { ReaderClient, readerProbe, ReaderSimulator } from '.';
import { readerCondition } from './condition';
import { readerSampling } from './sampling';
import { readerActions } from './simulator/actions';
import { type FormatOptions, presetField } from './tables/format';
import { PRESET_NAMES, PRESETS } from './tables/presets';

/** Cognex's port 23 would need root. */
const SIMULATED_TELNET_PORT = 2323;

const options = { preset: PRESET_NAMES.join('|'), start: 'BYTES', end: 'BYTES', layout: '{code}:{grade}' };

const formatOf = ({ preset, start, end, layout }: Values): FormatOptions => ({ preset, start, end, layout });

export const reader = {
  name: 'reader',
  make: 'Code reader',
  Client: ReaderClient,
  condition: readerCondition,
  sampling: readerSampling,
  simulator: {
    Simulator: ReaderSimulator,
    actions: readerActions,
    buttons: ['noRead', 'badGrade', 'duplicate'],
    options,
    defaultPort: ({ preset }) => {
      const { port } = PRESETS[check(presetField, preset, '--preset')];
      return port < 1024 ? SIMULATED_TELNET_PORT : port;
    },
    create: (values) => new ReaderSimulator(formatOf(values)),
  },
  probe: {
    steps: readerProbe,
    options,
    create: (common, values) => new ReaderClient({ ...common, ...formatOf(values) }),
  },
} satisfies Family<ReaderClient, ReaderSimulator>;
