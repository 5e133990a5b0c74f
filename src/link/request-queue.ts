import { type MarklineError, notSent } from '../errors';
import { MAX_QUEUED_REQUESTS, QUEUE_FULL } from './limits';

export interface Queued {
  readonly signal: AbortSignal | undefined;
  readonly fail: (error: Error) => void;
}

export const CLOSED = 'the connection was closed or redeployed';
export const WITHDRAWN = 'its sender was closed or redeployed while it waited';

/** A bounded FIFO whose entries fail with `NOT_SENT` when they are refused, withdrawn or cleared. */
export class RequestQueue<Entry extends Queued> {
  private entries: Entry[] = [];
  // One listener per signal, not per entry: adding a listener takes time linear in their number.
  private readonly signals = new Map<AbortSignal, { entries: number; withdraw: () => void }>();

  get length(): number {
    return this.entries.length;
  }

  get first(): Entry | undefined {
    return this.entries[0];
  }

  push(entry: Entry): void {
    if (entry.signal?.aborted) {
      entry.fail(notSent(WITHDRAWN));
    } else if (this.entries.length >= MAX_QUEUED_REQUESTS) {
      entry.fail(notSent(QUEUE_FULL));
    } else {
      this.entries.push(entry);
      if (entry.signal) this.watch(entry.signal);
    }
  }

  shift(): Entry | undefined {
    const entry = this.entries.shift();
    if (entry?.signal) this.unwatch(entry.signal);
    return entry;
  }

  failAll(reason: string | MarklineError, matches: (entry: Entry) => boolean = () => true): void {
    const failed = this.entries.filter(matches);
    this.entries = this.entries.filter((entry) => !matches(entry));
    for (const entry of failed) {
      if (entry.signal) this.unwatch(entry.signal);
      entry.fail(typeof reason === 'string' ? notSent(reason) : reason);
    }
  }

  private watch(signal: AbortSignal): void {
    const watched = this.signals.get(signal);
    if (watched) {
      watched.entries++;
      return;
    }
    const withdraw = (): void => this.failAll(WITHDRAWN, (entry) => entry.signal === signal);
    signal.addEventListener('abort', withdraw);
    this.signals.set(signal, { entries: 1, withdraw });
  }

  private unwatch(signal: AbortSignal): void {
    const watched = this.signals.get(signal);
    if (!watched || --watched.entries > 0) return;
    signal.removeEventListener('abort', watched.withdraw);
    this.signals.delete(signal);
  }
}
