export { printJob } from './actions';
export type { QueueOptions, QueuePrinter } from './options';
export { PrintQueue } from './queue';
export type { QueueStatus } from './status';
export type { QueueEvent, QueueInterest } from './teller';
export type { JobView as QueuedJob, LabelView as QueuedLabel } from './views';
