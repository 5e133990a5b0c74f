import * as v from 'valibot';
import { portField } from '../../src/link/options';
import { reapi } from '../../src/devices/reapi/family';
import { ReapiClient } from '../../src/devices/reapi';
import { FTP_PORT, REAPI_PORT } from '../../src/devices/reapi/tables/versions';
import { rateField } from '../../src/devices/reapi/simulator/actions';
import { DEFAULT_RATE, familyField, ReapiSimulator } from '../../src/devices/reapi/simulator/simulator';
import { deviceNode } from '../common/device-node';

export = deviceNode({
  type: 'reapi-device',
  family: reapi,
  port: REAPI_PORT,
  settings: {
    ftpPort: v.optional(portField, FTP_PORT),
    simulateRate: v.optional(rateField, DEFAULT_RATE),
    simulateFamily: v.optional(familyField, 'HR'),
  },
  credentials: { ftpUser: { type: 'text' }, ftpPassword: { type: 'password' } },
  createClient: (options, { ftpPort }, credentials) =>
    new ReapiClient({ ...options, ftpPort, ...credentials }),
  createSimulator: ({ simulateRate, simulateFamily }) =>
    new ReapiSimulator({ rate: simulateRate, family: simulateFamily }),
});
