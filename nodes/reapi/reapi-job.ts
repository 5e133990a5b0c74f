import { isList } from '../../src/actions/check';
import { reapiJob } from '../../src/devices/reapi';
import { commandNode } from '../common/command-node';
import { describeAny } from '../common/results';
import { REAPI_FAMILY } from './family';

export = commandNode({
  ...REAPI_FAMILY,
  type: 'reapi-job',
  actions: reapiJob,
  // The device's state says whether the job runs.
  describeResult: (result) => (isList(result) ? describeAny(result) : undefined),
  picks: { filename: 'jobs' },
});
