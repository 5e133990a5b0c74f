import type { Family } from '../family';
import { epos } from './epos';
import { pxml } from './pxml';
import { reapi } from './reapi';
import { snmp } from './snmp';

export const FAMILIES: ReadonlyMap<string, Family> = new Map([
  ['pxml', pxml],
  ['reapi', reapi],
  ['epos', epos],
  ['snmp', snmp],
]);
