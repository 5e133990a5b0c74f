import * as v from 'valibot';
import { choice } from '../../src/actions/fields';
import { COMMBOX, DEVICE_TYPES } from '../../src/devices/epos/tables/constants';
import { peripheralFields, peripheralOf } from '../../src/devices/epos/device';
import { EPOS_EVENTS } from '../../src/devices/epos/events';
import { eventNode } from '../common/event-node';
import { readSettings } from '../common/node-module';
import { EPOS_FAMILY } from './family';

const settings = { ...peripheralFields, deviceType: v.optional(choice([...DEVICE_TYPES.keys(), COMMBOX])) };

export = eventNode({
  ...EPOS_FAMILY,
  type: 'epos-event-in',
  events: EPOS_EVENTS,
  settings,
  interestOf: (saved) => {
    const given = readSettings(settings, saved);
    return { source: given.deviceType === COMMBOX ? { id: COMMBOX } : peripheralOf(given, 'type_scanner') };
  },
});
