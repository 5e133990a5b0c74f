import { type Family, furtherPort } from '../../family/family';
import { rowsOf } from '../../labels/content';
import { drawPrinted } from '../../labels/preview';
import { labelsIn } from '../../printing/count';
import { PxmlClient, pxmlPrint, pxmlProbe, PxmlSimulator } from '.';
import { examinePxml, pxmlFaults } from './condition';
import { pxmlPicks } from './picks';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from './ports';
import { labelActions } from './simulator/actions';
import { pxmlSpooling } from './spooling';

export const pxml = {
  name: 'pxml',
  make: 'Printronix',
  Client: PxmlClient,
  condition: { examine: examinePxml, events: ['engine', 'fault', 'display'], faults: pxmlFaults },
  jobOf: (client) => client.enqueue(({ jobs: [job] }) => Promise.resolve(job?.id)),
  printing: { action: pxmlPrint.print, confirmedIn: (result) => labelsIn(result) ?? 0 },
  spooling: pxmlSpooling,
  picks: pxmlPicks,
  simulator: {
    Simulator: PxmlSimulator,
    actions: labelActions,
    buttons: ['badTag', 'badGrade'],
    lastLabel: ({ lastPrint }) => rowsOf(lastPrint),
    drawLastLabel: ({ engine: { lastLabel } }) => lastLabel && drawPrinted(lastLabel),
    options: { 'print-port': String(PRINT_PORT), 'download-port': String(DOWNLOAD_PORT), password: 'TEXT' },
    defaultPort: () => PXML_PORT,
    create: (values) =>
      new PxmlSimulator({
        password: values.password,
        printPort: furtherPort(values, 'print-port', PRINT_PORT),
        downloadPort: furtherPort(values, 'download-port', DOWNLOAD_PORT),
      }),
    describe: ({ printPort, downloadPort }) => [`Print port ${printPort}, download port ${downloadPort}`],
  },
  probe: { steps: pxmlProbe, options: {}, create: (common) => new PxmlClient(common) },
} satisfies Family<PxmlClient, PxmlSimulator>;
