import { pxmlProbe } from '../../probe';
import { PxmlClient } from '.';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from './ports';
import { PxmlSimulator } from '../../simulator';
import { type Family, furtherPort, prober } from '../../family/family';

export const pxml: Family = {
  port: PXML_PORT,
  simulate: {
    options: { 'print-port': String(PRINT_PORT), 'download-port': String(DOWNLOAD_PORT), password: 'TEXT' },
    create: (values) =>
      new PxmlSimulator({
        password: values.password,
        printPort: furtherPort(values, 'print-port', PRINT_PORT),
        downloadPort: furtherPort(values, 'download-port', DOWNLOAD_PORT),
      }),
    describe: (simulator) =>
      simulator instanceof PxmlSimulator
        ? [`Print port ${simulator.printPort}, download port ${simulator.downloadPort}`]
        : [],
  },
  probe: prober({}, (common) => new PxmlClient(common), pxmlProbe),
};
