import { isPlainObject } from '../../src/actions/check';
import { printSettings, pxmlPrint } from '../../src/devices/pxml/print';
import { asFlag } from '../../src/xml';
import { commandNode } from '../common/command-node';
import { PXML_FAMILY } from './family';

function isReport(result: unknown): result is { labels: number } {
  return isPlainObject(result) && typeof result.labels === 'number';
}

export = commandNode({
  ...PXML_FAMILY,
  type: 'pxml-print',
  actions: pxmlPrint,
  settings: printSettings,
  isDetached: ({ sendOnly }) => asFlag(String(sendOnly)) === true,
  describeResult: (result) => (isReport(result) ? `printed ${result.labels}` : 'sent'),
  printsIn: (result) => (isReport(result) ? result.labels : 0),
});
