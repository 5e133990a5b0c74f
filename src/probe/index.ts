export { eposProbe } from './epos';
export { probe, type ProbeReport, type ProbeResult, type ProbeStep } from './probe';
export { pxmlProbe } from './pxml';
export { reapiProbe } from './reapi';
export { snmpProbe } from './snmp';
