import { reapiCommand } from '../../src/devices/reapi';
import { commandNode } from '../common/command-node';
import { LABEL_PICKS, REAPI_FAMILY } from './family';

export = commandNode({ ...REAPI_FAMILY, type: 'reapi-command', actions: reapiCommand, picks: LABEL_PICKS });
