import * as v from 'valibot';
import { portField } from '../../src/link/options';
import { probe } from '../../src/probe/probe';
import { reapiProbe } from '../../src/probe/reapi';
import { ReapiClient } from '../../src/reapi';
import { FTP_PORT, REAPI_PORT } from '../../src/reapi/versions';
import { rateField } from '../../src/simulator/reapi/actions';
import { DEFAULT_RATE, familyField, ReapiSimulator } from '../../src/simulator/reapi/simulator';
import { deviceNode } from '../common/device-node';

export = deviceNode({
  type: 'reapi-device',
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
  probe: (device) => probe(device.clientOf(ReapiClient), reapiProbe),
});
