import { element, leaf, type XmlChildren, type XmlElement } from '../../xml';
import { type Code, codeNamed, Refusal, statusElement } from './codes';
import { Conveyor } from './conveyor';
import type { JobDefinition } from './jobs';
import { LoadedJob } from './label';
import { writeEntries, type WriteMode } from './label-commands';

/** One product as it was marked. */
export interface CoderPrint {
  job: string;
  time: string;
  /** The text of each object, under `group/object`. */
  objects: Record<string, string>;
}

export interface EngineObserver {
  /** `argument` is the group or identifier that a subscription must name. */
  event(name: string, data: XmlChildren, argument?: string, status?: Code): void;
  jobChanged(): void;
  printed(print: CoderPrint): void;
}

const JOB = leaf('Job', 0);
const DURATION = element('Duration', { unit: 'ms' }, '36.966');

/** The print system: one job, started or stopped, and what happens when a product passes. */
export class Engine {
  job?: LoadedJob;
  running = false;
  fault?: Code;
  /** Products that passed a running job unmarked. */
  missed = 0;
  readonly conveyor: Conveyor;
  readonly bufferControl = { underrun: 0, full: 3812, expiration: false, expireDelay: 60 };

  constructor(
    readonly jobFiles: Map<string, JobDefinition>,
    rate: number,
    private readonly observer: EngineObserver,
  ) {
    this.conveyor = new Conveyor(rate, () => this.trigger());
  }

  requireJob(): LoadedJob {
    if (!this.job) throw new Refusal('NO_JOB_ASSIGNED');
    return this.job;
  }

  requireStopped(): void {
    if (this.running) throw new Refusal('JOB_STILL_RUNNING');
  }

  load(filename: string, entries: XmlElement[] = []): void {
    this.requireStopped();
    const definition = this.jobFiles.get(filename);
    if (!definition) throw new Refusal('XML_INVALID_JOBFILE');
    const job = new LoadedJob(filename, definition);
    if (entries.length > 0) writeEntries(job, entries, 'all', this.lifetimeMs);
    this.job = job;
    this.observer.jobChanged();
  }

  clear(): void {
    this.requireStopped();
    if (!this.job) return;
    this.job = undefined;
    this.observer.jobChanged();
  }

  start(): void {
    const job = this.requireJob();
    this.requireStopped();
    if (this.fault) throw new Refusal(this.fault.name);
    this.running = true;
    this.conveyor.start();
    this.observer.event('JOBSTARTED', [JOB]);
    this.announceReady(job);
  }

  stop(): void {
    this.requireJob();
    if (!this.running) throw new Refusal('JOB_NOT_RUNNING');
    this.halt();
  }

  halt(): void {
    this.conveyor.stop();
    if (!this.running) return;
    this.running = false;
    this.observer.event('JOBSTOPPED', [JOB]);
  }

  setFault(fault: Code): void {
    this.fault = fault;
    this.observer.event('GETPRINTSTATUS', [JOB], undefined, fault);
    this.halt();
  }

  write(entries: XmlElement[], mode: WriteMode): void {
    const job = this.requireJob();
    for (const [group, changed] of writeEntries(job, entries, mode, this.lifetimeMs)) {
      this.observer.event('LABELPROPERTYCHANGED', changed, group);
      if (job.objects.some((object) => object.group === group && !object.canRender)) {
        this.groupEvent('INVALIDCONTENT', group, statusElement(codeNamed('CREATE_BARCODE_FAILED')));
      }
      if (job.buffers.some((buffer) => buffer.group === group && buffer.level > this.bufferControl.full)) {
        this.groupEvent('BUFFERFULL', group);
      }
    }
  }

  /** A product passes the sensor. */
  trigger(): void {
    const { job } = this;
    if (!job || !this.running) return;
    this.observer.event('PRINTTRIGGER', printFields(job.groups[0]));
    if (job.isReady) {
      this.print(job);
    } else {
      this.missed++;
      this.observer.event('PRINTREJECTED', [
        ...printFields(job.groups[0]),
        statusElement(codeNamed('GROUP_NO_IMAGEBUFFER')),
      ]);
    }
  }

  private get lifetimeMs(): number {
    return this.bufferControl.expiration ? this.bufferControl.expireDelay * 1000 : Infinity;
  }

  private print(job: LoadedJob): void {
    const fields = printFields(job.groups[0]);
    const objects: Record<string, string> = {};
    for (const object of job.objects) {
      const text = object.print();
      if (text !== undefined) objects[`${object.group}/${object.name}`] = text;
    }
    this.observer.event('PRINTSTART', fields);
    this.observer.event('IMAGESTART', fields);
    this.announceReady(job);
    for (const { group, level } of job.buffers) {
      if (level < this.bufferControl.underrun) this.groupEvent('BUFFERUNDERRUN', group);
    }
    this.observer.event('IMAGEEND', [...fields, DURATION]);
    this.observer.event('PRINTEND', [...fields, DURATION]);
    this.observer.printed({ job: job.filename, time: new Date().toISOString(), objects });
  }

  private announceReady(job: LoadedJob): void {
    for (const group of job.groups) this.observer.event('READYFORNEXTCONTENT', printFields(group), group);
  }

  private groupEvent(name: string, group: string, status?: XmlElement): void {
    this.observer.event(name, [JOB, leaf('Group', group), status], group);
  }
}

function printFields(group: string | undefined): XmlChildren {
  const nanoseconds = BigInt(Math.round((performance.timeOrigin + performance.now()) * 1000)) * 1000n;
  return [
    JOB,
    leaf('Group', group),
    leaf('PrintTrigger', 0),
    leaf('IsTriggerGroup', true),
    leaf('TS', String(nanoseconds)),
  ];
}
