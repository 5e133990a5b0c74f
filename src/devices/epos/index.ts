export { EposClient, type EposOptions } from './client';
export type { EposTransport } from './tables/constants';
export { eposDevice } from './device';
export { eposDisplay, eposPrint, type JobResult } from './print';
export type { PrinterCondition, PrinterStatus } from './status';
