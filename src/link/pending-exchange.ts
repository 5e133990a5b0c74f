import type { Exchange } from './protocol';

/** The request that a connection is waiting on, with its timeout. */
export class PendingExchange<Message> {
  private timer: NodeJS.Timeout;
  private expiry?: NodeJS.Immediate;

  constructor(
    readonly exchange: Exchange<Message, void>,
    readonly fail: (error: unknown) => void,
    timeout: number,
    onTimeout: () => void,
  ) {
    // After a stalled event loop timers run before input: let an answer that is already here be read.
    this.timer = setTimeout(() => (this.expiry = setImmediate(onTimeout)), timeout);
  }

  extend(): void {
    clearImmediate(this.expiry);
    this.timer.refresh();
  }

  stopTimer(): void {
    clearImmediate(this.expiry);
    clearTimeout(this.timer);
  }
}
