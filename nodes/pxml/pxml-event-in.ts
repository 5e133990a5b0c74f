import { PXML_EVENTS } from '../../src/devices/pxml/events';
import { eventNode } from '../common/event-node';
import { PXML_FAMILY } from './family';

export = eventNode({ ...PXML_FAMILY, type: 'pxml-event-in', events: PXML_EVENTS });
