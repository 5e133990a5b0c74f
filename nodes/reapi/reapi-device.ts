import * as v from 'valibot';
import { portField } from '../../src/link/options';
import { ReapiClient } from '../../src/reapi';
import { FTP_PORT, REAPI_PORT } from '../../src/reapi/versions';
import { ReapiSimulator } from '../../src/simulator';
import { rateField } from '../../src/simulator/reapi/actions';
import { DEFAULT_RATE } from '../../src/simulator/reapi/simulator';
import { deviceNode } from '../common/device-node';

export = deviceNode({
  type: 'reapi-device',
  port: REAPI_PORT,
  settings: { ftpPort: v.optional(portField, FTP_PORT), simulateRate: v.optional(rateField, DEFAULT_RATE) },
  credentials: { ftpUser: { type: 'text' }, ftpPassword: { type: 'password' } },
  createClient: (options) => new ReapiClient(options),
  createSimulator: ({ simulateRate }) => new ReapiSimulator({ rate: simulateRate }),
});
