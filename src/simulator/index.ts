export { simulatorActions } from './actions';
export * from './epos';
export * from './pxml';
export * from './reapi';
export type { AnySimulator, ListenOptions } from './simulator';
export * from './snmp';
