import { reapiLabelContent } from '../../src/devices/reapi';
import { commandNode } from '../common/command-node';
import { LABEL_PICKS, REAPI_FAMILY } from './family';
import { mapFields } from './mappings';

export = commandNode({
  ...REAPI_FAMILY,
  type: 'reapi-label-content',
  actions: reapiLabelContent,
  picks: LABEL_PICKS,
  prepare: mapFields,
});
