import { check } from '../../actions/check';
import { reapiProbe } from '../../probe';
import { ReapiClient } from '.';
import { DEVICE_FAMILIES } from './device-info';
import { REAPI_PORT } from './tables/versions';
import { ReapiSimulator } from '../../simulator';
import { rateField } from './simulator/actions';
import { DEFAULT_RATE, familyField } from './simulator/simulator';
import { type Family, furtherPort, prober } from '../../family/family';

/** Port 21 would need root. */
const SIMULATED_FTP_PORT = 2121;

export const reapi: Family = {
  port: REAPI_PORT,
  simulate: {
    options: {
      rate: 'PER_MINUTE',
      'protocol-version': '3.9',
      family: DEVICE_FAMILIES.join('|'),
      'ftp-port': String(SIMULATED_FTP_PORT),
    },
    create: (values) =>
      new ReapiSimulator({
        rate: check(rateField, values.rate ?? DEFAULT_RATE, '--rate'),
        version: values['protocol-version'],
        family: check(familyField, values.family ?? 'HR', '--family'),
        ftpPort: furtherPort(values, 'ftp-port', SIMULATED_FTP_PORT),
      }),
    describe: (simulator) => (simulator instanceof ReapiSimulator ? [`FTP port ${simulator.ftpPort}`] : []),
  },
  probe: prober({}, (common) => new ReapiClient(common), reapiProbe),
};
