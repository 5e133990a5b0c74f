import { READER_EVENTS } from '../../src/devices/reader/trigger';
import { eventNode } from '../common/event-node';
import { READER_FAMILY } from './family';

export = eventNode({ ...READER_FAMILY, type: 'reader-event-in', events: READER_EVENTS });
