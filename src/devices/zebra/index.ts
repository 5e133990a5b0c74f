export { ZebraClient, type ZebraOptions } from './client';
export { zebraCommand } from './command';
export type { ZebraReport } from './job-verdict';
export { zebraPrint } from './print';
export { zebraProbe } from './probe';
export type { ZebraLabelPrint } from './simulator/engine';
export { ZebraSimulator, type ZebraSimulatorOptions } from './simulator/simulator';
export type { ZebraInfo, ZebraStatus } from './status';
