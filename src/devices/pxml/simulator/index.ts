export { PxmlSimulator, type PxmlSimulatorOptions } from './simulator';
export type { LabelPrint } from './engine';
