import * as v from 'valibot';
import { portField } from '../../src/link/options';
import { probe } from '../../src/probe/probe';
import { pxmlProbe } from '../../src/probe/pxml';
import { PxmlClient } from '../../src/pxml';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from '../../src/pxml/ports';
import { PxmlSimulator } from '../../src/simulator/pxml';
import { deviceNode } from '../common/device-node';

export = deviceNode({
  type: 'pxml-printer',
  port: PXML_PORT,
  settings: {
    printPort: v.optional(portField, PRINT_PORT),
    downloadPort: v.optional(portField, DOWNLOAD_PORT),
  },
  credentials: { password: { type: 'password' } },
  exclusive: true,
  createClient: (options, settings, { password }) => new PxmlClient({ ...options, ...settings, password }),
  createSimulator: (_, { password }) => new PxmlSimulator({ password }),
  probe: (device) => probe(device.clientOf(PxmlClient), pxmlProbe),
});
