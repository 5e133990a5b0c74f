import type { Family } from '../family/family';
import { epos } from './epos/family';
import { pxml } from './pxml/family';
import { reapi } from './reapi/family';
import { snmp } from './snmp/family';

export const FAMILIES: ReadonlyMap<string, Family> = new Map([
  ['pxml', pxml],
  ['reapi', reapi],
  ['epos', epos],
  ['snmp', snmp],
]);
