import { notSent } from '../errors';
import { WITHDRAWN } from '../link/request-queue';
import { DataPort, type PortTarget } from './data-port';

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

  /** Resolves once no flush is under way, which would take the new data with it. Fails with `NOT_SENT`. */
  async open(target: PortTarget, patience: number, signal: AbortSignal): Promise<DataPort> {
    const port = await DataPort.open(target, patience, signal);
    for (let awaited; awaited !== this.flushing;) await (awaited = this.flushing);
    this.ports = [...this.ports.filter(({ isClosed }) => !isClosed), port];
    if (this.ports.length > MAX_OPEN_PORTS) this.ports.shift()?.abandon('newer jobs have followed it');
    if (!port.isClosed && !signal.aborted) return port;
    port.close();
    throw notSent(signal.aborted ? WITHDRAWN : `the printer closed its ${target.name} port`);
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
