import type { Family } from '../family';
import { pxml } from './pxml';
import { reapi } from './reapi';

export const FAMILIES: ReadonlyMap<string, Family> = new Map([
  ['pxml', pxml],
  ['reapi', reapi],
]);
