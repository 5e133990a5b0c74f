/** What keeps a reader connected: by calling it, or by waiting for its call. */
import { messageOf } from '../../errors';
import { Backoff } from '../../link/backoff';
import type { Address } from '../../link/protocol';
import type { Stream, StreamObserver, StreamTerms } from './stream';

export interface ConnectionsObserver extends Pick<StreamObserver, 'message' | 'sampled' | 'warn'> {
  connected(): void;
  /** Reads may have been missed, or may be from now on. */
  disconnected(reason: string): void;
}

export abstract class Connections {
  /** The address that it listens on, while it does. */
  listeningOn?: Address;
  protected readonly backoff = new Backoff();
  protected isClosed = false;
  private retry?: NodeJS.Timeout;

  constructor(
    private readonly locate: () => Address | Promise<Address>,
    protected readonly terms: StreamTerms,
    protected readonly observer: ConnectionsObserver,
  ) {}

  /** The one that takes commands. */
  abstract get current(): Stream | undefined;
  protected abstract begin(address: Address): void;
  protected abstract end(reason: string): void;

  async start(): Promise<void> {
    clearTimeout(this.retry);
    this.retry = undefined;
    try {
      const address = await this.locate();
      if (!this.isClosed) this.begin(address);
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  /** Cuts a long backoff short, for a request that is waiting. */
  hurry(): void {
    if (this.retry) void this.start();
  }

  close(reason: string): void {
    this.isClosed = true;
    clearTimeout(this.retry);
    this.end(reason);
  }

  protected fail(reason: string): void {
    if (this.isClosed) return;
    this.retry = setTimeout(() => void this.start(), this.backoff.next());
    this.observer.disconnected(reason);
  }
}
