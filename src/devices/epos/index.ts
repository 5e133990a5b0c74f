export { EposClient, type EposOptions } from './client';
export type { EposTransport } from './tables/constants';
export { eposDevice } from './device';
export { eposDisplay, eposPrint, type JobResult } from './print';
export type { PrinterCondition, PrinterStatus } from './status';
export { eposProbe } from './probe';
export type { ReceiptPrint } from './simulator/printer';
export { EposSimulator, type EposSimulatorOptions } from './simulator/simulator';
