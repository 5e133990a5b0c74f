import { asNumber, type PlainObject, readers, toPlain, type XmlElement } from '../../xml';
import type { Fault } from './tables/alerts';
import { type OdvReport, readOdv } from './odv';
import { type EngineStatus, hasFailed, readDisplayRow, readEngine, readFault } from './replies';
import { RfidChain, type RfidReport } from './rfid';
import { readSetting } from './setting-values';

/** What the printer can be asked to report. */
export type Selectable = 'engine' | 'fault' | 'display' | 'job' | 'rfidSetting' | 'odvSetting';

const declare = (select: Selectable, summary: string, payload: string): EventDeclaration => ({
  select,
  summary,
  payload,
});

interface EventDeclaration {
  readonly select: Selectable;
  readonly summary: string;
  readonly payload: string;
}

/** The events of `pxml-event-in`. */
export const PXML_EVENTS: Readonly<Record<string, EventDeclaration>> = {
  engine: declare('engine', 'The engine state, at each connection and each change', '{state}'),
  fault: declare(
    'fault',
    'The fault, at each connection and each change; alert 0 means none',
    '{alert, group, description, groupName}',
  ),
  display: declare('display', 'A row of the operator panel has changed', '{row, text}'),
  jobStart: declare('job', "The printer has reached a job's start marker", '{id, failure}'),
  jobEnd: declare('job', "The printer has reached a job's end marker", '{id, failure}'),
  label: declare('job', 'A label has come out, good or failed', '{failure}'),
  errorLabel: declare('job', 'PGL has printed an error page', '{failure}'),
  partialLabel: declare('job', 'Part of a PGL label was not printed', '{failure}'),
  errorReport: declare('job', 'PGL has found an error in the data', '{id, error}'),
  rfid: declare(
    'job',
    'A tag was written or read',
    '{failure, operation, fieldType, data, type, retries, …}',
  ),
  odv: declare(
    'job',
    'The verifier has graded a barcode',
    '{failure, reason?, symbology, grade: {letter, value}, text, data, …}',
  ),
  rfidSetting: declare('rfidSetting', 'The RFID settings have changed', '{readerEnable, tagName, …}'),
  odvSetting: declare('odvSetting', "The verifier's settings have changed", '{odvEnable, gradeOverall, …}'),
};

interface Marker extends PlainObject {
  failure: boolean;
}

export type PxmlEvent =
  | { readonly topic: 'engine'; readonly payload: EngineStatus }
  | { readonly topic: 'fault'; readonly payload: Fault }
  | { readonly topic: 'rfid'; readonly payload: RfidReport }
  | { readonly topic: 'odv'; readonly payload: OdvReport }
  | { readonly topic: (typeof MARKERS)[number]; readonly payload: Marker }
  | { readonly topic: 'errorReport'; readonly payload: PlainObject };

export interface EventSink {
  /** An event that the printer's state or a job's report depends on. */
  known(event: PxmlEvent): void;
  other(topic: string, payload: object): void;
}

const MARKERS = ['jobStart', 'jobEnd', 'label', 'errorLabel', 'partialLabel'] as const;
const ERROR_READERS = readers([asNumber, ['error']]);

/** Turns one connection's unsolicited messages into events. */
export class EventDecoder {
  readonly chain = new RfidChain((payload) => this.sink.known({ topic: 'rfid', payload }));

  constructor(private readonly sink: EventSink) {}

  decode(body: XmlElement): void {
    const isContainer = body.name === 'status' || body.name === 'setting';
    for (const item of isContainer ? body.children : [body]) this.decodeItem(item);
  }

  private decodeItem(item: XmlElement): void {
    const { name } = item;
    if (name === 'job') this.decodeJob(item);
    else if (name === 'engine') this.sink.known({ topic: name, payload: readEngine(item) });
    else if (name === 'fault') this.sink.known({ topic: name, payload: readFault(item) });
    else if (name === 'display') this.sink.other(name, readDisplayRow(item));
    else if (name === 'rfidSetting' || name === 'odvSetting') this.sink.other(name, readSetting(item));
    else this.sink.other(name, toPlain(item));
  }

  /** The detail goes by its place, not its name: the verifier's has two. */
  private decodeJob(job: XmlElement): void {
    const given = job.attribute('type') ?? 'job';
    const type = given.toLowerCase();
    const marker = MARKERS.find((topic) => topic.toLowerCase() === type);
    for (const detail of job.children.length > 0 ? job.children : [job]) {
      if (marker === 'jobStart' || marker === 'jobEnd') this.chain.interrupt();
      if (marker)
        this.sink.known({ topic: marker, payload: { ...toPlain(detail), failure: hasFailed(detail) } });
      else if (type === 'rfid') this.chain.add(detail);
      else if (type === 'odv') this.sink.known({ topic: type, payload: readOdv(detail) });
      else if (type === 'errorreport')
        this.sink.known({ topic: 'errorReport', payload: toPlain(detail, ERROR_READERS) });
      else this.sink.other(given, toPlain(detail));
    }
  }
}
