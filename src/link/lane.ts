import { hasCode, MarklineError, notSent } from '../errors';
import { toError } from '../errors/to-error';
import { withinGrace } from './grace';
import { CLOSED, type Queued, RequestQueue } from './request-queue';

export interface LaneWork<Result> {
  readonly signal: AbortSignal | undefined;
  /** Work of one kind waits for the same things, and for as long. */
  readonly kind: string;
  /** `signal` aborts when the sender or the client closes. */
  run(signal: AbortSignal): Promise<Result>;
}

interface Entry extends Queued {
  readonly kind: string;
  readonly queuedAt: number;
  start(signal: AbortSignal): Promise<void>;
}

const SAME_MOMENT_MS = 50;

/** `NOT_SENT` after a wait that counts from the work's arrival. Later arrivals still have time left. */
export class OutWaited extends MarklineError {
  constructor(
    reason: string,
    readonly ms: number,
  ) {
    super('NOT_SENT', notSent(reason).message);
  }
}

/**
 * Runs what uses a device's other ports, one at a time and in order. It is apart from the link's queue,
 * so that requests get through while a job waits for paper or a file is on its way.
 */
export class Lane {
  private readonly queue = new RequestQueue<Entry>();
  private current?: { stop: AbortController; done: Promise<void> };
  private isClosed = false;

  /** `timeout` is the device's: a failure that comes sooner was no outage. */
  constructor(private readonly timeout: number) {}

  get length(): number {
    return this.queue.length;
  }

  get isIdle(): boolean {
    return this.current === undefined;
  }

  run<Result>(work: LaneWork<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const start = (signal: AbortSignal): Promise<void> => work.run(signal).then(resolve);
      this.queue.push({
        signal: work.signal,
        kind: work.kind,
        queuedAt: performance.now(),
        fail: reject,
        start,
      });
      if (this.isClosed) this.queue.failAll(CLOSED);
      this.pump();
    });
  }

  /** Fails the work of one kind that has not begun. */
  refuseWaiting(kind: string, error: MarklineError): void {
    this.queue.failAll(error, (entry) => entry.kind === kind);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.queue.failAll(CLOSED);
    this.current?.stop.abort();
    await withinGrace(this.current?.done);
  }

  private pump(): void {
    const entry = this.current ? undefined : this.queue.shift();
    if (!entry) return;
    const stop = new AbortController();
    this.current = {
      stop,
      done: this.carryOut(entry, stop).then(() => {
        this.current = undefined;
        this.pump();
      }),
    };
  }

  private async carryOut(entry: Entry, stop: AbortController): Promise<void> {
    const withdraw = (): void => stop.abort();
    const startedAt = performance.now();
    entry.signal?.addEventListener('abort', withdraw);
    try {
      await entry.start(stop.signal);
    } catch (error) {
      entry.fail(toError(error));
      if (!hasCode(error, 'NOT_SENT') || stop.signal.aborted) return;
      // Those that have waited through the same outage need not each sit through it again.
      const now = performance.now();
      const since = error instanceof OutWaited ? now - error.ms : startedAt;
      const hasWaited = ({ kind, queuedAt }: Entry): boolean =>
        kind === entry.kind && queuedAt <= since + SAME_MOMENT_MS;
      if (error instanceof OutWaited || now - startedAt + SAME_MOMENT_MS >= this.timeout)
        this.queue.failAll(error, hasWaited);
    } finally {
      entry.signal?.removeEventListener('abort', withdraw);
    }
  }
}
