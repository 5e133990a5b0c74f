import { isPlainObject } from '../../actions/check';
import { type Family, furtherPort } from '../../family/family';
import { drawPrinted } from '../../labels/preview';
import { PxmlClient, pxmlPrint, pxmlProbe, PxmlSimulator } from '.';
import { examinePxml } from './condition';
import { pxmlPicks } from './picks';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from './ports';
import { labelActions } from './simulator/actions';

/** Nothing for a job that was only sent. */
export function labelsIn(result: unknown): number | undefined {
  return isPlainObject(result) && typeof result.labels === 'number' ? result.labels : undefined;
}

export const pxml = {
  name: 'pxml',
  make: 'Printronix',
  Client: PxmlClient,
  condition: { examine: examinePxml, events: ['engine', 'fault', 'display'] },
  jobOf: (client) => client.enqueue(({ job }) => Promise.resolve(job?.id)),
  printing: { action: pxmlPrint.print, confirmedIn: (result) => labelsIn(result) ?? 0 },
  picks: pxmlPicks,
  simulator: {
    Simulator: PxmlSimulator,
    actions: labelActions,
    buttons: ['badTag', 'badGrade'],
    lastLabel: ({ lastPrint: label }) => [
      ...(label?.voided ? [['', 'VOID'] as const] : []),
      ...(label?.texts ?? []).map((text) => ['', text] as const),
      ...(label?.barcodes ?? []).map(({ symbology, data }) => [symbology, data] as const),
      ...(label?.tags ?? []).map(({ fieldType, data }) => [fieldType, data] as const),
    ],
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
