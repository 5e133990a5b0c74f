export { ReapiClient, type ReapiOptions } from './client';
export type { ContentsInput, EntryInput } from './content-input';
export type { Entry } from './entries';
export { reapiJob } from './job';
export type { JobState } from './job-tracker';
export { reapiLabelContent } from './label-content';
export type { Status as ReapiStatus } from './status';
