import { check, isPlainObject } from '../../actions/check';
import { type Family, trustedIn, type Values } from '../../family/family';
import { rowsOf } from '../../labels/content';
import { drawPrinted } from '../../labels/preview';
import { labelsIn } from '../../printing/count';
import { ZebraClient, zebraPrint, zebraProbe, ZebraSimulator } from '.';
import { examineZebra, zebraFaults } from './condition';
import { zebraActions } from './simulator/actions';
import { zebraSpooling } from './spooling';
import { transportField, ZEBRA_PORTS, type ZebraTransport } from './tables/transports';

const transportOf = (values: Values): ZebraTransport =>
  check(transportField, values.transport, '--transport');

export const isDrained = (result: unknown): boolean => isPlainObject(result) && result.evidence === 'drained';

export const zebra = {
  name: 'zebra',
  make: 'Zebra',
  Client: ZebraClient,
  condition: { examine: examineZebra, events: ['condition'], faults: zebraFaults },
  printing: {
    action: zebraPrint.print,
    confirmedIn: (result) => (isDrained(result) ? 0 : (labelsIn(result) ?? 0)),
  },
  spooling: zebraSpooling,
  simulator: {
    Simulator: ZebraSimulator,
    actions: zebraActions,
    buttons: ['badTag'],
    lastLabel: ({ lastPrint }) => rowsOf(lastPrint),
    drawLastLabel: ({ engine: { lastLabel } }) => lastLabel && drawPrinted(lastLabel),
    options: { transport: 'tcp|tls' },
    defaultPort: (values) => ZEBRA_PORTS[transportOf(values)],
    create: (values) => new ZebraSimulator({ transport: transportOf(values) }),
    describe: ({ tls }) => (tls ? [`Its certificate:\n${tls.ca}`] : []),
  },
  probe: {
    steps: zebraProbe,
    options: { transport: 'tcp|tls', ca: 'CERTIFICATE_FILE' },
    create: (common, values) =>
      new ZebraClient({
        ...common,
        transport: transportOf(values),
        tls: trustedIn(values),
      }),
  },
} satisfies Family<ZebraClient, ZebraSimulator>;
