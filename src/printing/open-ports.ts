import { hasCode, notSent, outcomeUnknown } from '../errors';
import type { Address } from '../link/protocol';
import { WITHDRAWN } from '../link/request-queue';
import { DataPort, type PortTarget } from './data-port';
import { Handover } from './handover';

/** The job under way, and those that were given up on while the printer had not taken them. */
export const MAX_OPEN_PORTS = 4;

const left = new Handover<{ ports: DataPort[]; wasCut: boolean }>();

/** One printer's connections that still carry data. */
export class OpenPorts {
  private ports: DataPort[] = [];
  private wasCut = false;
  private address?: Address;
  private flushing: Promise<unknown> = Promise.resolve();

  /** A further job would have to wait behind the rest of an earlier one. */
  get isSending(): boolean {
    return this.ports.some(({ isSending }) => isSending);
  }

  /** A job has broken off since the printer was last emptied, so it may hold half a label. */
  get hasCut(): boolean {
    return this.wasCut || this.ports.some(({ mayHaveCut }) => mayHaveCut);
  }

  /** For a job that another process was sending when it ended. */
  suspectCut(): void {
    this.wasCut = true;
  }

  /** Takes over what an earlier client has left with the printer at this address. */
  adopt(address: Address): void {
    this.address = address;
    const { ports = [], wasCut = false } = left.take(address) ?? {};
    this.ports.unshift(...ports);
    this.wasCut ||= wasCut;
  }

  /** Resolves once no flush is under way, which would take the new data with it. Fails with `NOT_SENT`. */
  async open(target: PortTarget, patience: number, signal: AbortSignal): Promise<DataPort> {
    this.adopt(target.address);
    const port = await DataPort.open(target, patience, signal);
    for (let awaited; awaited !== this.flushing;) await (awaited = this.flushing);
    this.prune();
    if (this.ports.push(port) > MAX_OPEN_PORTS) this.ports[0]?.abandon('newer jobs have followed it');
    if (!port.isClosed && !signal.aborted) return port;
    port.close();
    throw notSent(signal.aborted ? WITHDRAWN : `the printer closed its ${target.name} port`);
  }

  /** Stops the sending, and then has `flush` empty the printer, which would otherwise print the rest. */
  async discard<Result>(reason: string, flush: () => Promise<Result>): Promise<Result> {
    const wasSending = this.ports.some(({ isClosed }) => !isClosed);
    for (const port of this.ports) port.close(reason);
    const flushed = flush();
    this.flushing = Promise.allSettled([this.flushing, flushed]).then(() => undefined);
    const result = await flushed.catch((error: unknown) => {
      if (!wasSending || !hasCode(error, 'NOT_SENT')) throw error;
      throw outcomeUnknown(
        'the sending was stopped, but the printer could not be told to discard what it has',
      );
    });
    [this.ports, this.wasCut] = [[], false];
    return result;
  }

  /** For a client that closes. */
  leave(reason: string): void {
    const { address } = this;
    if (!address) return;
    this.adopt(address);
    this.prune();
    const { ports, wasCut } = this;
    for (const port of ports) port.leave(reason);
    if (ports.length > 0 || wasCut) left.leave(address, { ports, wasCut });
    [this.ports, this.wasCut] = [[], false];
  }

  private prune(): void {
    this.wasCut = this.hasCut;
    this.ports = this.ports.filter(({ isClosed }) => !isClosed);
  }
}
