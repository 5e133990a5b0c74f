import { labelsIn } from '../../src/devices/pxml/family';
import { printSettings, pxmlPrint } from '../../src/devices/pxml/print';
import { asFlag } from '../../src/xml';
import { commandNode } from '../common/command-node';
import { LABEL_NODE, labelSettings } from '../common/label-node';
import { PXML_FAMILY } from './family';

export = commandNode({
  ...PXML_FAMILY,
  ...LABEL_NODE,
  type: 'pxml-print',
  actions: pxmlPrint,
  settings: { ...labelSettings, ...printSettings },
  isDetached: ({ sendOnly }) => asFlag(String(sendOnly)) === true,
  describeResult(result) {
    const labels = labelsIn(result);
    return labels === undefined ? 'sent' : `printed ${labels}`;
  },
});
