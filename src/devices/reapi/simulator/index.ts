export type { CoderPrint } from './reports';
export type { JobDefinition } from './jobs';
export { ReapiSimulator, type ReapiSimulatorOptions } from './simulator';
