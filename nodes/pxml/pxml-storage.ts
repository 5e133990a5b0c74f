import { pxmlStorage } from '../../src/devices/pxml';
import { commandNode } from '../common/command-node';
import { PXML_FAMILY } from './family';

export = commandNode({
  ...PXML_FAMILY,
  type: 'pxml-storage',
  actions: pxmlStorage,
  picks: { name: 'files' },
});
