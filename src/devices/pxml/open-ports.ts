import type { DataPort } from './data-port';

/** The job under way, and those that were given up on while the printer had not taken them. */
export const MAX_OPEN_PORTS = 4;

/** One printer's connections that still carry data. */
export class OpenPorts {
  private ports: DataPort[] = [];
  private flushing: Promise<unknown> = Promise.resolve();

  /** A further job would have to wait behind the rest of an earlier one. */
  get isSending(): boolean {
    return this.ports.some(({ isSending }) => isSending);
  }

  /** Resolves once no flush is under way, which would take the new data with it. */
  async add(port: DataPort): Promise<void> {
    for (let awaited; awaited !== this.flushing;) await (awaited = this.flushing);
    this.ports = [...this.ports.filter(({ isClosed }) => !isClosed), port];
    if (this.ports.length > MAX_OPEN_PORTS) this.ports.shift()?.abandon('newer jobs have followed it');
  }

  /** Stops the sending, and then has `flush` empty the printer, which would otherwise print the rest. */
  discard<Result>(reason: string, flush: () => Promise<Result>): Promise<Result> {
    for (const port of this.ports.splice(0)) port.close(reason);
    const flushed = flush();
    this.flushing = Promise.allSettled([this.flushing, flushed]).then(() => undefined);
    return flushed;
  }

  abandon(reason: string): void {
    for (const port of this.ports.splice(0)) port.abandon(reason);
  }
}
