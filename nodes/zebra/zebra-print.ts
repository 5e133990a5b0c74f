import { isDrained } from '../../src/devices/zebra/family';
import { zebraPrint, zebraSettings } from '../../src/devices/zebra/print';
import { isList, isPlainObject } from '../../src/actions/check';
import { labelsIn } from '../../src/printing/count';
import { commandNode } from '../common/command-node';
import { describePrinted, LABEL_NODE } from '../common/label-node';
import { ZEBRA_FAMILY } from './family';

export = commandNode({
  ...ZEBRA_FAMILY,
  ...LABEL_NODE,
  type: 'zebra-print',
  actions: zebraPrint,
  settings: { ...LABEL_NODE.settings, ...zebraSettings },
  describeResult(result) {
    if (isDrained(result)) return `drained ${labelsIn(result) ?? 'all'}, not counted`;
    const wasInterrupted =
      isPlainObject(result) && isList(result.interruptions) && result.interruptions.length > 0;
    return `${describePrinted(result)}${wasInterrupted ? ', interrupted: check' : ''}`;
  },
});
