/** Bundled as the global `Markline`, which each node's generated registration calls. */
export { commandForm as command } from './command-form';
export { configForm as config, deviceForm as device } from './device-form';
export { eventForm as event } from './event-form';
export { sidebar } from './sidebar';
export { translateStatuses } from './statuses';
