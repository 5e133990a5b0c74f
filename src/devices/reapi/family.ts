import { check } from '../../actions/check';
import { type Family, furtherPort } from '../../family/family';
import { ReapiClient, reapiProbe } from '.';
import { examineReapi } from './condition';
import { reapiFaults } from './faults';
import { reapiPicks } from './picks';
import { coderActions, rateField } from './simulator/actions';
import { DEFAULT_RATE, familyField, ReapiSimulator } from './simulator/simulator';
import { DEVICE_FAMILIES, REAPI_PORT } from './tables/versions';

/** Port 21 would need root. */
const SIMULATED_FTP_PORT = 2121;

export const reapi = {
  name: 'reapi',
  make: 'REA JET',
  Client: ReapiClient,
  condition: {
    examine: examineReapi,
    events: ['GETCARTRIDGES', 'GETPRINTSTATUS', 'JOBSET', 'JOBSTARTED', 'JOBSTOPPED'],
    eventsOfModel: ({ model }) => (model === 'REA JET Laser' ? ['LASERUNITINFO'] : undefined),
    faults: reapiFaults,
  },
  jobOf: (client) => client.enqueue(({ job }) => Promise.resolve(job.filename ?? undefined)),
  takesCodes: true,
  picks: reapiPicks,
  simulator: {
    Simulator: ReapiSimulator,
    actions: coderActions,
    buttons: ['trigger'],
    lastLabel: ({ lastPrint }) => Object.entries(lastPrint?.objects ?? {}),
    options: {
      rate: 'PER_MINUTE',
      'protocol-version': '3.9',
      family: DEVICE_FAMILIES.join('|'),
      'ftp-port': String(SIMULATED_FTP_PORT),
    },
    defaultPort: () => REAPI_PORT,
    create: (values) =>
      new ReapiSimulator({
        rate: check(rateField, values.rate ?? DEFAULT_RATE, '--rate'),
        version: values['protocol-version'],
        family: check(familyField, values.family ?? 'HR', '--family'),
        ftpPort: furtherPort(values, 'ftp-port', SIMULATED_FTP_PORT),
      }),
    describe: ({ ftpPort }) => [`FTP port ${ftpPort}`],
  },
  probe: { steps: reapiProbe, options: {}, create: (common) => new ReapiClient(common) },
} satisfies Family<ReapiClient, ReapiSimulator>;
