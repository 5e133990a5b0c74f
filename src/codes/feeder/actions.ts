import { defineAction } from '../../actions/action';
import { batchName } from '../fields';
import type { ReapiFeeder } from '.';

/** The actions of `reapi-feeder`. */
export const feederActions = {
  start: defineAction(
    { summary: 'Begin to feed codes', fields: {}, returns: '{feeding, pending, unmarked}' },
    (feeder: ReapiFeeder) => {
      feeder.start();
      return feeder.state;
    },
  ),
  startBatch: defineAction(
    {
      summary: 'Begin to feed the codes of one batch; those already on the device are printed first',
      fields: { batch: batchName },
      textField: 'batch',
      example: { batch: 'order 4711' },
      returns: '{feeding, pending, unmarked}',
    },
    async (feeder: ReapiFeeder, { batch }) => {
      await feeder.startBatch(batch);
      return feeder.state;
    },
  ),
  stop: defineAction(
    {
      summary: 'Feed no more; codes already on the device are still printed and settled',
      fields: {},
      returns: '{feeding, pending, unmarked}',
    },
    (feeder: ReapiFeeder) => {
      feeder.stop();
      return feeder.state;
    },
  ),
};
