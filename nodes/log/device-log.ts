import * as v from 'valibot';
import { defineAction } from '../../src/actions/action';
import { choice, wholeNumber } from '../../src/actions/fields';
import { moment } from '../../src/codes/export/moment';
import { invalidInput } from '../../src/errors';
import type { DeviceLog } from '../../src/link/log';
import { KINDS } from '../../src/link/log/entry';
import { commandNode } from '../common/command-node';
import { DEVICE_TYPES } from '../devices';

const read = defineAction(
  {
    summary: "The device's connections, faults and failed messages, newest first",
    fields: {
      since: v.optional(moment('start')),
      until: v.optional(moment('end')),
      kind: v.optional(choice(KINDS)),
      limit: v.optional(wholeNumber(1, 100_000), 100),
    },
    example: { since: '2026-03-01T22:00', kind: 'failure' },
    returns: '[{time, kind, text, count, lastTime, level, durationMs, code, source}]',
  },
  (log: DeviceLog, filter) => log.read(filter),
);

export = commandNode({
  type: 'device-log',
  appearance: { color: '#d9b3b3', icon: 'markline-log.svg' },
  deviceTypes: DEVICE_TYPES,
  actions: { read },
  isDetached: () => true,
  isUnlogged: true,
  targetOf: ({ log }) => {
    if (!log) throw invalidInput('it has no log.');
    return log;
  },
});
