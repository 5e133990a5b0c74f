import { MAX_WAIT_MS } from '../../../link/options';
import { element, type XmlElement } from '../../../xml';
import { type Code, codeNamed, Refusal, statusElement } from './codes';
import { Conveyor } from './conveyor';
import { writeEntries, type WriteMode } from './entries';
import type { Hardware } from './hardware';
import type { JobFiles } from './job-files';
import { LoadedJob } from './label';
import { NO_BUFFER_MODE, NoBufferSettings, REJECT_MODE } from './no-buffer';
import { type CoderPrint, type EngineObserver, groupFields, JOB, printFields } from './reports';

const DURATION = element('Duration', { unit: 'ms' }, '36.966');
const NO_IMAGE = statusElement(codeNamed('GROUP_NO_IMAGEBUFFER'));

/** The print system: one job, started or stopped, and what happens when a product passes. */
export class Engine {
  job?: LoadedJob;
  running = false;
  fault?: Code;
  /** Products that passed a running job unmarked. */
  missed = 0;
  /** After a rejected print, in the reject mode that asks for it. */
  awaitsConfirmation = false;
  readonly conveyor: Conveyor;
  readonly bufferControl = { underrun: 0, full: 3812, expiration: false, expireDelay: 60 };
  readonly noBuffer = new NoBufferSettings();
  /** A product that has passed the sensor and can still be marked. */
  private waiting?: { timer?: NodeJS.Timeout };
  private expiryTimer?: NodeJS.Timeout;

  constructor(
    readonly jobFiles: JobFiles,
    readonly hardware: Hardware,
    rate: number,
    private readonly observer: EngineObserver,
  ) {
    this.conveyor = new Conveyor(rate, () => this.trigger());
  }

  /** The heads of the loaded job. */
  get heads(): number[] {
    return this.hardware.headsFor(this.job?.groups);
  }

  requireJob(): LoadedJob {
    if (!this.job) throw new Refusal('NO_JOB_ASSIGNED');
    return this.job;
  }

  requireStopped(): void {
    if (this.running) throw new Refusal('JOB_STILL_RUNNING');
  }

  /** At once, as at the panel. */
  load(filename: string, entries: XmlElement[] = []): void {
    this.assign(this.prepare(filename, entries));
  }

  /** Checks a load. The job is the device's only after `assign`. */
  prepare(filename: string, entries: XmlElement[] = []): LoadedJob {
    this.requireStopped();
    const job = new LoadedJob(filename, this.jobFiles.get(filename));
    if (entries.length > 0) writeEntries(job, entries, 'all', this.lifetimeMs);
    return job;
  }

  assign(job: LoadedJob | undefined): void {
    const old = this.job;
    if (!old && !job) return;
    this.job = job;
    this.watchExpiry();
    this.observer.jobChanged(old?.filename);
  }

  clear(): void {
    this.requireStopped();
    this.assign(undefined);
  }

  start(): void {
    const job = this.requireJob();
    this.requireStopped();
    if (this.fault) throw new Refusal(this.fault.name);
    this.hardware.requireReady(this.heads);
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
    if (this.endWait()) this.missed++;
    this.running = false;
    this.awaitsConfirmation = false;
    this.hardware.stoppedAt = performance.now();
    this.observer.event('JOBSTOPPED', [JOB]);
  }

  setFault(fault: Code | undefined): void {
    this.fault = fault;
    this.hardware.announceLaser(fault);
    if (fault) this.fail(fault);
  }

  /** Reports an error of the print system, which stops the job. */
  fail(cause: Code): void {
    this.observer.event('GETPRINTSTATUS', [JOB], undefined, cause);
    this.halt();
  }

  /** Reports a cartridge's new state, and stops a job that has no ink. */
  checkInk(): void {
    const { hardware, heads } = this;
    if (hardware.ink?.takeChange()) this.observer.event('GETCARTRIDGES', hardware.ink.report(heads));
    if (this.running && hardware.lacksInk(heads)) this.fail(codeNamed('INK_EMPTY'));
  }

  write(entries: XmlElement[], mode: WriteMode): void {
    const job = this.requireJob();
    if (this.awaitsConfirmation) throw new Refusal('ENTITY_ACTIVE');
    for (const [group, changed] of writeEntries(job, entries, mode, this.lifetimeMs)) {
      this.observer.event('LABELPROPERTYCHANGED', changed, group);
      if (job.objects.some((object) => object.group === group && !object.canRender)) {
        const status = statusElement(codeNamed('CREATE_BARCODE_FAILED'));
        this.observer.event('INVALIDCONTENT', [...groupFields(group), status], group);
      }
      if (job.buffers.some((buffer) => buffer.group === group && buffer.level > this.bufferControl.full)) {
        this.observer.event('BUFFERFULL', groupFields(group), group);
      }
    }
    if (job.isReady && this.endWait()) this.print(job);
    this.watchExpiry();
  }

  /** A product passes the sensor. */
  trigger(): void {
    const { job } = this;
    if (!job) return;
    // Only the latest product is still in front of the head.
    if (this.endWait()) this.giveUp(job);
    if (!this.running) return;
    if (this.awaitsConfirmation) {
      this.missed++;
      return;
    }
    this.observer.event('PRINTTRIGGER', printFields(job.groups[0]));
    if (job.isReady) this.print(job);
    else if (this.noBuffer.mode === NO_BUFFER_MODE.reject) this.giveUp(job);
    else this.awaitContent(job);
  }

  confirmReject(): void {
    if (!this.awaitsConfirmation) throw new Refusal('NOT_IN_CONFIRM_MODE');
    this.awaitsConfirmation = false;
    this.observer.event('PRINTREJECTCONFIRMED', [JOB]);
  }

  private get lifetimeMs(): number {
    return this.bufferControl.expiration ? this.bufferControl.expireDelay * 1000 : Infinity;
  }

  private awaitContent(job: LoadedJob): void {
    this.announceNoBuffer('MISSINGCONTENT', job);
    const { tolerance } = this.noBuffer;
    const elapse = (): void => {
      this.endWait();
      this.giveUp(job);
    };
    this.waiting = {
      timer: tolerance === Infinity ? undefined : setTimeout(elapse, this.conveyor.timeFor(tolerance)),
    };
  }

  /** Returns whether a product was waiting. */
  private endWait(): boolean {
    const { waiting } = this;
    clearTimeout(waiting?.timer);
    this.waiting = undefined;
    return waiting !== undefined;
  }

  private giveUp(job: LoadedJob): void {
    const { mode, rejectMode } = this.noBuffer;
    this.missed++;
    if (mode === NO_BUFFER_MODE.waitInfinite) return;
    this.announceNoBuffer('PRINTREJECTED', job);
    this.awaitsConfirmation = rejectMode === REJECT_MODE.waitForConfirmation;
    if (rejectMode === REJECT_MODE.stopJob) this.halt();
  }

  private print(job: LoadedJob): void {
    const fields = printFields(job.groups[0]);
    const print: CoderPrint = { job: job.filename, time: new Date().toISOString(), objects: job.print() };
    this.hardware.countPrint(this.heads);
    this.observer.event('PRINTSTART', fields);
    this.observer.event('IMAGESTART', fields);
    this.announceReady(job);
    this.announceUnderrun(job);
    this.observer.event('IMAGEEND', [...fields, DURATION]);
    this.observer.event('PRINTEND', [...fields, DURATION]);
    this.observer.printed(print);
    this.checkInk();
  }

  /** Values also run out while no product comes. */
  private watchExpiry(): void {
    clearTimeout(this.expiryTimer);
    const { job } = this;
    const due = job?.nextExpiry ?? Infinity;
    if (!job || due === Infinity) return;
    const expire = (): void => {
      this.announceUnderrun(job);
      this.watchExpiry();
    };
    this.expiryTimer = setTimeout(expire, Math.min(due - performance.now() + 1, MAX_WAIT_MS));
  }

  private announceReady(job: LoadedJob): void {
    for (const group of job.groups) this.observer.event('READYFORNEXTCONTENT', printFields(group), group);
  }

  private announceUnderrun(job: LoadedJob): void {
    for (const { group, level } of job.buffers) {
      if (level < this.bufferControl.underrun)
        this.observer.event('BUFFERUNDERRUN', groupFields(group), group);
    }
  }

  private announceNoBuffer(event: string, job: LoadedJob): void {
    this.observer.event(event, [...printFields(job.groups[0]), NO_IMAGE, ...this.noBuffer.elements]);
  }
}
