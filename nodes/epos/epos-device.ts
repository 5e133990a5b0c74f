import { eposDevice } from '../../src/epos';
import { peripheralFields } from '../../src/epos/device';
import { commandNode } from '../common/command-node';
import { EPOS_FAMILY } from './family';

export = commandNode({
  ...EPOS_FAMILY,
  type: 'epos-device',
  actions: eposDevice,
  settings: peripheralFields,
});
