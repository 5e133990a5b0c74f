import { pxmlPrint } from '../../src/devices/pxml/print';
import { commandNode } from '../common/command-node';
import { LABEL_NODE } from '../common/label-node';
import { PXML_FAMILY } from './family';

export = commandNode({ ...PXML_FAMILY, ...LABEL_NODE, type: 'pxml-print', actions: pxmlPrint });
