import { epos } from './epos/family';
import { pxml } from './pxml/family';
import { reader } from './reader/family';
import { reapi } from './reapi/family';
import { snmp } from './snmp/family';
import { zebra } from './zebra/family';

export * from './epos';
export * from './pxml';
export * from './reader';
export * from './reapi';
export * from './snmp';
export * from './zebra';

// As the default, the list stays out of the package's exports.
export default [pxml, reapi, epos, snmp, zebra, reader];
