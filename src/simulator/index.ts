export { simulatorActions } from '../family/simulator-actions';
export * from '../devices/epos/simulator';
export * from '../devices/pxml/simulator';
export * from '../devices/reapi/simulator';
export type { AnySimulator, ListenOptions } from '../family/simulator';
export * from '../devices/snmp/simulator';
