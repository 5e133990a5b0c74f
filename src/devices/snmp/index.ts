export { SnmpClient, type SnmpOptions } from './client';
export { snmpProbe } from './probe';
export { SnmpSimulator } from './simulator';
