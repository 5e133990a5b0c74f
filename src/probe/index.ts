export { eposProbe } from '../devices/epos/probe';
export { probe, type ProbeReport, type ProbeResult, type ProbeStep } from '../family/probe';
export { pxmlProbe } from '../devices/pxml/probe';
export { reapiProbe } from '../devices/reapi/probe';
export { snmpProbe } from '../devices/snmp/probe';
