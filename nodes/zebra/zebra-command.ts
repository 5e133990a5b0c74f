import { zebraCommand } from '../../src/devices/zebra';
import { commandNode } from '../common/command-node';
import { ZEBRA_FAMILY } from './family';

export = commandNode({ ...ZEBRA_FAMILY, type: 'zebra-command', actions: zebraCommand });
