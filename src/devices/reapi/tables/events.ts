/** The manual's events, and how each is subscribed to. */

/**
 * How long a subscription lasts, and what it needs.
 * `automatic`: sent unasked. `connection`: until the connection ends. `job`: until the job changes.
 * `group`: like `job`, once per print head group. `identifier`: like `connection`, once per identifier.
 */
export type EventScope = 'automatic' | 'connection' | 'job' | 'group' | 'identifier';

export interface EventDeclaration {
  readonly scope: EventScope;
  readonly summary: string;
  /** The payload's shape, for the help. */
  readonly payload: string;
  /** The first protocol version that has it. */
  readonly since?: string;
  /** Many devices lack it, so a refusal is only news to someone who asked for it by name. */
  readonly rare?: boolean;
}

const PRINT = '{job, group, printTrigger, isTriggerGroup, ts, time}';
const TIMED = '{job, group, printTrigger, isTriggerGroup, ts, time, durationMs}';
const NO_BUFFER = '{job, group, ts, time, status, noBufferMode, noBufferOffset, printRejectMode, …}';

export const REAPI_EVENTS: Readonly<Record<string, EventDeclaration>> = {
  JOBSET: { scope: 'connection', summary: 'A job was loaded or cleared', payload: '{job, filename}' },
  JOBSTARTED: { scope: 'job', summary: 'The job is running', payload: '{job}' },
  JOBSTOPPED: { scope: 'job', summary: 'The job is stopped', payload: '{job}' },
  PRINTTRIGGER: { scope: 'job', summary: 'A product was detected', payload: PRINT },
  PRINTSTART: { scope: 'job', summary: 'A print began', payload: PRINT },
  PRINTEND: { scope: 'job', summary: 'A print was completed', payload: TIMED },
  PRINTABORTED: { scope: 'job', summary: 'A continuous print was cut short', payload: TIMED },
  IMAGESTART: { scope: 'job', since: '3.4', summary: 'One image of a sequence began', payload: PRINT },
  IMAGEEND: { scope: 'job', since: '3.4', summary: 'One image of a sequence was completed', payload: TIMED },
  PRINTSPEEDERROR: { scope: 'job', summary: 'The product moved too fast', payload: '{job, status}' },
  GETPRINTSTATUS: {
    scope: 'automatic',
    summary: 'An error or warning of the print system',
    payload: '{job, status}',
  },
  MISSINGCONTENT: {
    scope: 'job',
    since: '3.3',
    summary: 'A product is waiting for its content',
    payload: NO_BUFFER,
  },
  PRINTREJECTED: {
    scope: 'job',
    summary: 'A product passed unmarked, for lack of content',
    payload: NO_BUFFER,
  },
  PRINTREJECTCONFIRMED: {
    scope: 'job',
    since: '3.3',
    rare: true,
    summary: 'A rejected print was confirmed',
    payload: '{job}',
  },
  READYFORNEXTCONTENT: {
    scope: 'group',
    since: '3.4',
    summary: 'The next values can be set safely',
    payload: PRINT,
  },
  INVALIDCONTENT: {
    scope: 'group',
    summary: 'A value could not be rendered',
    payload: '{job, group, status}',
  },
  LABELPROPERTYCHANGED: {
    scope: 'group',
    since: '2.0',
    summary: 'Contents or properties changed',
    payload: '{entries}',
  },
  LABELEVENT: {
    scope: 'job',
    since: '3.2',
    rare: true,
    summary: 'A digital input or output changed the label',
    payload: '{job, labelEvent}',
  },
  BUFFERUNDERRUN: {
    scope: 'group',
    since: '3.5',
    summary: 'A content buffer is running low',
    payload: '{job, group}',
  },
  BUFFERFULL: {
    scope: 'group',
    since: '3.5',
    summary: 'A content buffer is above its threshold',
    payload: '{job, group}',
  },
  PURGECOMPLETED: { scope: 'automatic', summary: 'A purge has ended', payload: '{status}' },
  GETCARTRIDGES: {
    scope: 'automatic',
    summary: "A cartridge's state changed",
    payload: '[{printheadId, name, inkId, gaugeMl, gaugePercent, warnings, errors, …}]',
  },
  LASERUNITINFO: {
    scope: 'connection',
    rare: true,
    summary: "A laser's state changed",
    payload: '{laserUnits: [{id, power, extInterlock, shutter, pilotLaser, warnings, errors, …}]}',
  },
  IOCONFIGURATIONSET: {
    scope: 'connection',
    summary: 'An I/O configuration was loaded',
    payload: '{filename}',
  },
  GENERICEVENT: {
    scope: 'identifier',
    since: '3.6',
    rare: true,
    summary: 'A client triggered a generic event',
    payload: '{identifier, raw}',
  },
};
