export { describeFault, type Fault } from './alerts';
export { PxmlClient, type PxmlOptions } from './client';
export type { EngineStatus } from './replies';
export { type Display, type PrinterInfo, pxmlStatus } from './status';
export { pxmlStorage, type StoredFile } from './storage';
