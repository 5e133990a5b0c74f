import * as v from 'valibot';
import { name } from '../../src/actions/fields';
import { REAPI_EVENTS } from '../../src/devices/reapi/tables/events';
import { eventNode, readNames } from '../common/event-node';
import { REAPI_FAMILY } from './family';

export = eventNode({
  ...REAPI_FAMILY,
  type: 'reapi-event-in',
  events: REAPI_EVENTS,
  settings: { identifiers: v.optional(name) },
  interestOf: (saved) => ({ identifiers: readNames(saved.identifiers) }),
});
