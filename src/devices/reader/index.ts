export { ReaderClient, type ReaderOptions } from './client';
export { readerProbe } from './probe';
export type { Result as ReaderResult } from './results';
export { ReaderSimulator, type ReaderSimulatorOptions } from './simulator/simulator';
export { readerTrigger } from './trigger';
