export type { Action, RunOptions } from './actions/action';
export type { Condition } from './link/device-client';
export { type ErrorCode, MarklineError } from './errors';
export type { DeviceEvent, Interest } from './link/event-hub';
export type { LinkState } from './link/link';
export type { ClientOptions } from './link/options';
export * from './pxml';
export * from './reapi';
export * from './simulator';
