/** Calls a reader that is a TCP server, and again after each loss. */
import { MAX_BACKOFF_MS } from '../../link/backoff';
import type { Address } from '../../link/protocol';
import { Connections } from './connections';
import { Stream } from './stream';

/** A gateway or a container's port accepts calls for a reader that is gone, and hangs up within this time. */
export const HANG_UP_MS = 200;

export class Caller extends Connections {
  private stream?: Stream;
  private admittedAt?: number;
  /** Runs while a connection that follows a loss has yet to show that it lasts. */
  private probation?: NodeJS.Timeout;

  get current(): Stream | undefined {
    return this.admittedAt === undefined ? undefined : this.stream;
  }

  protected begin(address: Address): void {
    const { observer, terms } = this;
    const isFirst = this.stream === undefined;
    this.stream = new Stream(address, terms, {
      ...observer,
      opened: () => {
        if (isFirst) this.admit();
        else this.probation = setTimeout(() => this.admit(), Math.min(HANG_UP_MS, terms.timeout / 4));
      },
      message: (message, stream) => {
        if (this.admittedAt === undefined) this.admit();
        this.backoff.reset();
        observer.message(message, stream);
      },
      lost: (_stream, reason) => {
        if (performance.now() - (this.admittedAt ?? Infinity) > MAX_BACKOFF_MS) this.backoff.reset();
        clearTimeout(this.probation);
        this.admittedAt = undefined;
        this.fail(reason);
      },
    });
  }

  protected end(reason: string): void {
    this.stream?.drop(reason);
  }

  private admit(): void {
    clearTimeout(this.probation);
    this.admittedAt = performance.now();
    this.observer.connected();
  }
}
