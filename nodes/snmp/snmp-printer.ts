import { snmp } from '../../src/devices/snmp/family';
import { SnmpClient, SnmpSimulator } from '../../src/devices/snmp';
import { accessFields, SNMP_PORT } from '../../src/devices/snmp/tables/access';
import { deviceNode } from '../common/device-node';

const V3 = ['version', '3'] as const;
const secret = { type: 'password' } as const;

export = deviceNode({
  type: 'snmp-printer',
  family: snmp,
  port: SNMP_PORT,
  settings: accessFields,
  credentials: { community: secret, user: { type: 'text' }, authPassword: secret, privPassword: secret },
  shownWhen: {
    community: ['version', '1', '2c'],
    user: V3,
    authProtocol: V3,
    authPassword: V3,
    privProtocol: V3,
    privPassword: V3,
    context: V3,
  },
  // The simulator has only the default context.
  createClient: (options, settings, credentials) =>
    new SnmpClient({
      ...options,
      ...settings,
      ...credentials,
      context: options.locate ? undefined : settings.context,
    }),
  createSimulator: (settings, credentials) => new SnmpSimulator({ ...settings, ...credentials }),
});
