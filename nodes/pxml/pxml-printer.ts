import * as v from 'valibot';
import { portField } from '../../src/link/options';
import { pxml } from '../../src/devices/pxml/family';
import { PxmlClient, PxmlSimulator } from '../../src/devices/pxml';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from '../../src/devices/pxml/ports';
import { deviceNode } from '../common/device-node';

export = deviceNode({
  type: 'pxml-printer',
  family: pxml,
  port: PXML_PORT,
  settings: {
    printPort: v.optional(portField, PRINT_PORT),
    downloadPort: v.optional(portField, DOWNLOAD_PORT),
  },
  credentials: { password: { type: 'password' } },
  exclusive: true,
  createClient: (options, settings, { password }) => new PxmlClient({ ...options, ...settings, password }),
  createSimulator: (_, { password }) => new PxmlSimulator({ password }),
});
