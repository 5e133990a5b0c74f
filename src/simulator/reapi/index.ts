export type { CoderPrint } from './engine';
export type { JobDefinition } from './jobs';
export { ReapiSimulator, type ReapiSimulatorOptions } from './simulator';
