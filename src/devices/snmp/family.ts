import { snmpProbe } from '../../probe';
import { SnmpSimulator } from '../../simulator';
import { SnmpClient } from '.';
import { SNMP_PORT, type SnmpAccessOptions } from './tables/access';
import { type Family, prober, type Values } from '../../family/family';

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

export const snmp: Family = {
  port: SNMP_PORT,
  simulate: {
    options,
    portFor: () => SIMULATED_PORT,
    create: (values) => new SnmpSimulator(accessOf(values)),
  },
  probe: prober(options, (common, values) => new SnmpClient({ ...common, ...accessOf(values) }), snmpProbe),
};
