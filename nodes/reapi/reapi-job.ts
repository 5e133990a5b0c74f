import { reapiJob } from '../../src/devices/reapi';
import { commandNode } from '../common/command-node';
import { REAPI_FAMILY } from './family';

export = commandNode({ ...REAPI_FAMILY, type: 'reapi-job', actions: reapiJob, picks: { filename: 'jobs' } });
