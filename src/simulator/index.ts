export { simulatorActions } from './actions';
export type { AnySimulator } from './any-simulator';
export { PxmlSimulator, type PxmlSimulatorOptions } from './pxml/simulator';
export type { CoderPrint } from './reapi/engine';
export type { JobDefinition } from './reapi/jobs';
export { ReapiSimulator, type ReapiSimulatorOptions } from './reapi/simulator';
export type { ListenOptions } from './simulator';
