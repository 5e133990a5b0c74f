import type { Family, Values } from '../../family/family';
import { SnmpClient, snmpProbe, SnmpSimulator } from '.';
import { snmpCondition } from './condition';
import type { SnmpAccessOptions } from './tables/access';

/** Port 161 would need root. */
const SIMULATED_PORT = 1161;

const options = {
  'snmp-version': '1|2c|3',
  community: 'public',
  user: 'NAME',
  'auth-protocol': 'sha',
  'priv-protocol': 'aes',
  context: 'NAME',
};

/** Passwords come from the environment, since other users can see a command line. */
function accessOf(values: Values): SnmpAccessOptions {
  return {
    version: values['snmp-version'],
    community: values.community ?? process.env.SNMP_COMMUNITY,
    user: values.user,
    authProtocol: values['auth-protocol'],
    privProtocol: values['priv-protocol'],
    context: values.context,
    authPassword: process.env.SNMP_AUTH_PASSWORD,
    privPassword: process.env.SNMP_PRIV_PASSWORD,
  };
}

export const snmp = {
  name: 'snmp',
  make: 'SNMP',
  Client: SnmpClient,
  condition: snmpCondition,
  simulator: {
    Simulator: SnmpSimulator,
    actions: {},
    buttons: [],
    options,
    defaultPort: () => SIMULATED_PORT,
    create: (values) => new SnmpSimulator(accessOf(values)),
  },
  probe: {
    steps: snmpProbe,
    options,
    create: (common, values) => new SnmpClient({ ...common, ...accessOf(values) }),
  },
} satisfies Family<SnmpClient, SnmpSimulator>;
