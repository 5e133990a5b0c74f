import { hasCode, reasonOf } from '../../errors';
import { toError } from '../../errors/to-error';
import type { PrintSource, Proof, Spool, Spooling, Taken } from '../../family/spooling';
import { Alarm } from '../../link/alarm';
import type { Condition } from '../../link/device-client';
import { CannotPrint } from '../../printing/holding';
import { MAX_BAD_IN_ROW } from '../limits';
import type { QueuePrinter, QueueSettings } from '../options';
import type { Job } from '../store/jobs';
import { type Outcome, outcomeOf } from '../store/outcomes';
import type { SentCopy } from './copies';
import type { Recorder } from './recorder';

/** What a station needs of the rest of its queue. */
export interface StationHost {
  readonly settings: QueueSettings;
  readonly recorder: Recorder;
  /** Never fails. */
  take<Prepared>(
    station: Station,
    prepare: (source: PrintSource) => Promise<Prepared>,
    most: number,
  ): Promise<SentCopy<Prepared>[]>;
  /** Its obstacle has come, changed or gone. */
  changed(station: Station): void;
  ended(station: Station, outcome: Outcome, job: Job, failure?: Error): void;
  saw(station: Station, condition: Condition): void;
  rested(): void;
}

/** A printer gets the labels that it makes in this time. More would only be stuck in it after a fault. */
const AHEAD_MS = 1500;
const SILENCE_MS = 1500;
const HANDOVER_MS = 1000;
const NO_ANSWER = 'no answer';

/** One printer of a queue: what it has been given, and whether it can print. */
export class Station {
  /** Found since it last said that it can print. */
  obstacle?: string;
  /** It has said so, or has shown an obstacle. */
  isKnown = false;
  /** Why the next job is none for this printer, though that could print. */
  hindrance?: string;
  /** The labels whose outcome is not on disk. */
  inPrinter = 0;
  /** The job that it has begun. */
  heldJob?: number;
  mayHaveBeenCut = false;
  /** By `performance.now()`: when it last asked for labels, and when its last run ended. */
  askedAt = -Infinity;
  restedAt = -Infinity;

  private window = 1;
  private lastBatchEndedAt = 0;
  private badInRow = 0;
  private heardAt = 0;
  private isTaking = false;
  private running?: Promise<void>;
  private onHandedOver?: () => void;
  private readonly closing = new AbortController();
  private readonly movement = new Alarm();
  private readonly onClosed = new Set<() => void>();

  constructor(
    readonly printer: QueuePrinter,
    readonly spooling: Spooling,
    private readonly host: StationHost,
  ) {}

  get name(): string {
    const { client, simulated } = this.printer;
    return simulated && !client.name.includes('simulated') ? `${client.name} (simulated)` : client.name;
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  get isClosing(): boolean {
    return this.closing.signal.aborted;
  }

  get isUsable(): boolean {
    return this.obstacle === undefined && !this.isClosing;
  }

  get room(): number {
    return this.window - this.inPrinter;
  }

  /** Without work, it only finds out whether the printer can print. */
  run(hasWork: boolean): void {
    const { client } = this.printer;
    this.heardAt = performance.now();
    const untap = client.wire.tap(({ event }) => {
      if (event === 'received') this.heardAt = performance.now();
    });
    this.running = this.spooling
      .serve(client, this.spool(hasWork))
      .catch((error: unknown) => this.block(error instanceof CannotPrint ? error.obstacle : reasonOf(error)))
      .finally(() => {
        untap();
        [this.running, this.restedAt] = [undefined, performance.now()];
        this.endClosing();
        this.host.rested();
      });
  }

  /** Resolves when the labels that it has just been given have left or come back, or it is slow about that. */
  handedOver(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, HANDOVER_MS).unref();
      this.onHandedOver = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** A pulled cable would take a heartbeat and a timeout to show. */
  noticeSilence(): void {
    const allowed = (this.inPrinter > 0 && this.spooling.silentForMs) || SILENCE_MS;
    if (this.isRunning && this.isUsable && !this.isTaking && performance.now() - this.heardAt > allowed)
      this.block(NO_ANSWER);
  }

  /** Takes no more labels. Resolves when those in the printer are out, or are stuck. */
  close(): Promise<void> {
    this.closing.abort();
    this.movement.ring();
    if (!this.isRunning || this.obstacle !== undefined) return Promise.resolve();
    if (this.inPrinter === 0 && !this.isTaking) return Promise.resolve();
    return new Promise((resolve) => this.onClosed.add(resolve));
  }

  private endClosing(): void {
    for (const resolve of this.onClosed) resolve();
    this.onClosed.clear();
  }

  private spool(hasWork: boolean): Spool {
    const { mayHaveBeenCut } = this;
    this.mayHaveBeenCut = false;
    return {
      signal: this.closing.signal,
      hasWork,
      timeout: this.host.settings.jobTimeout,
      mayHaveBeenCut,
      ready: () => this.enter(undefined),
      saw: (condition) => this.host.saw(this, condition),
      blocked: (obstacle) => this.block(obstacle),
      take: (prepare, most = Infinity) => this.take(prepare, most),
      sent: () => this.onHandedOver?.(),
      wantsMore: () => this.wantsMore(),
    };
  }

  private block(obstacle: string): void {
    this.endClosing();
    if (this.isClosing) return;
    this.heldJob = undefined;
    this.enter(obstacle);
    this.movement.ring();
  }

  private enter(obstacle: string | undefined): void {
    if (this.isKnown && obstacle === this.obstacle) return;
    [this.isKnown, this.obstacle] = [true, obstacle];
    this.host.changed(this);
  }

  private async wantsMore(): Promise<boolean> {
    // While no outcome can be stored, other jobs may have the printer.
    const mayGoOn = (): boolean => this.isUsable && this.host.recorder.chore.failure === undefined;
    while (mayGoOn() && this.inPrinter > this.window / 2) await this.movement.sleep(AHEAD_MS);
    return mayGoOn();
  }

  private async take<Prepared>(
    prepare: (source: PrintSource) => Promise<Prepared>,
    most: number,
  ): Promise<Taken<Prepared>[]> {
    this.enter(undefined);
    this.isTaking = true;
    const copies = await this.host.take(this, prepare, most);
    const sentAt = performance.now();
    [this.isTaking, this.heardAt, this.askedAt] = [false, sentAt, sentAt];
    const labels = copies.reduce((sum, { job }) => sum + job.terms.size, 0);
    this.inPrinter += labels;
    let left = copies.length;
    const { onHandedOver } = this;
    const end = (copy: SentCopy<Prepared>, outcome: Outcome, failure?: Error): void => {
      if (--left === 0) this.pace(sentAt, labels);
      this.end(copy, outcome, failure);
      if (left === 0) onHandedOver?.();
    };
    return copies.flatMap((copy) => {
      const fail = (error: unknown): void => end(copy, outcomeOf(error), toError(error));
      if ('failure' in copy.made) {
        fail(copy.made.failure);
        return [];
      }
      const follow = (outcome: Promise<Proof>): Promise<void> =>
        outcome.then((proof) => end(copy, { state: 'printed', ...proof }), fail);
      return { prepared: copy.made.prepared, isUnique: copy.code !== null, follow };
    });
  }

  private pace(sentAt: number, labels: number): void {
    const now = performance.now();
    const perLabel = (now - Math.max(sentAt, this.lastBatchEndedAt)) / labels;
    this.lastBatchEndedAt = now;
    this.window = Math.max(1, Math.min(this.host.settings.ahead, Math.floor(AHEAD_MS / perLabel)));
  }

  private whyPause(): string | undefined {
    if (this.badInRow < MAX_BAD_IN_ROW) return undefined;
    this.badInRow = 0;
    return `${this.name} has confirmed none of its last ${MAX_BAD_IN_ROW} labels`;
  }

  private end({ job, flight }: SentCopy<unknown>, outcome: Outcome, failure?: Error): void {
    const { size } = job.terms;
    if (outcome.state === 'printed') this.badInRow = 0;
    else this.window = 1;
    if (hasCode(failure, 'NOT_SENT'))
      this.block(failure instanceof CannotPrint ? failure.obstacle : reasonOf(failure));
    else if (failure) this.badInRow++;
    this.host.recorder.add(flight, outcome, {
      pause: this.whyPause(),
      onStored: () => {
        this.inPrinter -= size;
        this.movement.ring();
      },
    });
    this.host.ended(this, outcome, job, failure);
  }
}
