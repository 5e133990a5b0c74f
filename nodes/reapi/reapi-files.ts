import { reapiFiles } from '../../src/devices/reapi';
import { commandNode } from '../common/command-node';
import { REAPI_FAMILY } from './family';

export = commandNode({ ...REAPI_FAMILY, type: 'reapi-files', actions: reapiFiles, picks: { path: 'paths' } });
