import type { PxmlSimulator } from './pxml/simulator';
import type { ReapiSimulator } from './reapi/simulator';

export type AnySimulator = PxmlSimulator | ReapiSimulator;
