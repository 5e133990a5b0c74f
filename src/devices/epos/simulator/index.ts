export type { ReceiptPrint } from './printer';
export { EposSimulator, type EposSimulatorOptions } from './simulator';
