import { eposDevice } from '../../src/devices/epos';
import { peripheralFields } from '../../src/devices/epos/device';
import { commandNode } from '../common/command-node';
import { EPOS_FAMILY } from './family';

export = commandNode({
  ...EPOS_FAMILY,
  type: 'epos-device',
  actions: eposDevice,
  settings: peripheralFields,
});
