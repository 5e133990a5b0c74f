import { setTimeout as delay } from 'node:timers/promises';
import { notSent } from '../errors';
import { AnswerTimer } from '../link/answer-timer';
import { Backoff } from '../link/backoff';
import { MAX_WAIT_MS } from '../link/options';
import type { Address } from '../link/protocol';
import { WITHDRAWN } from '../link/request-queue';
import { giveWay } from '../link/slices';
import { explainConnectError, explainTlsError, explainUnreachable } from '../link/socket';
import { Transport } from '../link/transport';
import type { Wire } from '../link/wire';

export interface PortTarget {
  readonly name: 'print' | 'download';
  readonly address: Address;
  readonly wire: Wire;
  /** The remedy for a refused connection. */
  readonly advice?: string;
  /** Nothing else will show that the printer has the data. */
  readonly hangUpIsReceipt: boolean;
}

const CHUNK_BYTES = 64 * 1024;
const MAX_ROUND_TRIP_MS = 500;
const MIN_CROSSING_MS = 20;
/** Data that fits one packet arrives whole or not at all. */
const PACKET_BYTES = 1200;
const HUNG_UP = 'the printer hung up before it had all the data';

/** Waits, unless the request is withdrawn. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => {
    throw notSent(WITHDRAWN);
  });
}

function* chunksOf(parts: readonly Buffer[]): Generator<Buffer> {
  for (const part of parts)
    for (let at = 0; at < part.length; at += CHUNK_BYTES) yield part.subarray(at, at + CHUNK_BYTES);
}

/** One connection to a port that takes data and answers nothing. */
export class DataPort {
  /** Why the connection ended, unless the printer hung up after the end of the data. */
  failure?: string;

  /** Why nobody waits for it any longer. It goes on delivering. */
  leftBecause?: string;

  private readonly transport: Transport;
  /** `ending`: the system has all the data, and the printer has been told that no more will come. */
  private phase: 'connecting' | 'open' | 'ending' | 'closed' = 'connecting';
  private roundTrip = 0;
  private isDivisible = false;
  private readonly waiters = new Set<() => void>();

  private constructor(private readonly target: PortTarget) {
    const {
      name,
      address,
      wire,
      advice = `Check the ${name} port, and that no other program holds it`,
    } = target;
    const dialledAt = performance.now();
    this.transport = new Transport(address, wire, name, {
      opened: () => {
        this.phase = 'open';
        this.roundTrip = Math.min(performance.now() - dialledAt, MAX_ROUND_TRIP_MS);
        this.notify();
      },
      data: () => undefined,
      failed: (error, stage) =>
        this.close(
          stage === 'open'
            ? `the ${name} connection broke (${error.message})`
            : stage === 'securing'
              ? explainTlsError(error, address)
              : explainConnectError(error, address, advice),
        ),
      ended: () => this.onHangUp(),
      closed: () => this.onHangUp(),
    });
  }

  get isClosed(): boolean {
    return this.phase === 'closed';
  }

  get wasTaken(): boolean {
    return this.isClosed && this.failure === undefined;
  }

  /** Part of the data has not even left this program. */
  get isSending(): boolean {
    return this.phase === 'open';
  }

  /** The printer may be left with half a label, which it would join to the next. */
  get mayHaveCut(): boolean {
    return this.failure !== undefined && this.isDivisible;
  }

  /** Keeps trying for `patience` ms, since the port serves one sender at a time. Fails with `NOT_SENT`. */
  static async open(target: PortTarget, patience: number, signal: AbortSignal): Promise<DataPort> {
    const deadline = performance.now() + patience;
    const left = (): number => Math.max(0, deadline - performance.now());
    const backoff = new Backoff();
    for (;;) {
      const port = new DataPort(target);
      await port.until(() => port.phase !== 'connecting', Math.max(left(), patience / 4), signal);
      // A busy port may accept, and hang up at once. Before the first byte it is safe to try again.
      await port.until(() => port.phase !== 'open', port.roundTrip, signal);
      if (port.phase === 'open' && !signal.aborted) return port;
      port.close(explainUnreachable(target.address, 'no answer'));
      await pause(Math.min(backoff.next() / 4, left()), signal);
      if (left() < 1)
        throw notSent(
          `the ${target.name} port was closed for ${patience} ms: ${port.failure === HUNG_UP ? 'it hangs up at once. Check whether another sender holds it' : String(port.failure)}`,
        );
    }
  }

  /**
   * Hands everything to the system, which shows nothing yet of the printer. Resolves to whether it did.
   * The printer may refuse data for `patience` ms, as it does while its buffer is full; the port then
   * stays open, and the sending goes on.
   */
  write(parts: readonly Buffer[], patience: number, progress?: (percent: number) => void): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (isWritten: boolean): void => {
        clearTimeout(stall);
        this.waiters.delete(look);
        resolve(isWritten);
      };
      const look = (): void => {
        if (this.leftBecause !== undefined) finish(false);
      };
      const stall = setTimeout(finish, patience, false);
      const advance = (percent: number): void => {
        stall.refresh();
        progress?.(percent);
      };
      this.waiters.add(look);
      void this.writeAll(parts, advance).then(finish);
    });
  }

  /**
   * Resolves to whether the printer has read all the data, which only its hanging up in answer to the end
   * shows. After `patience` ms the port stays open, since closing it could cut the data short.
   */
  async taken(patience: number): Promise<boolean> {
    await this.until(() => this.leftBecause !== undefined, patience);
    return this.wasTaken;
  }

  /** For a client that closes. Closing the port too would cut the job at any byte. */
  leave(reason: string): void {
    this.leftBecause = reason;
    this.transport.unref();
    this.notify();
  }

  /** With a `failure`, what has not been delivered is discarded. Without, the printer is known to have it all. */
  close(failure?: string): void {
    this.isDivisible &&= failure !== undefined;
    this.shut(failure, failure !== undefined);
  }

  /** The system may still deliver data that it has been given whole. */
  abandon(reason: string): void {
    this.shut(reason, this.phase !== 'ending');
  }

  private shut(failure: string | undefined, discard: boolean): void {
    if (this.isClosed) return;
    this.phase = 'closed';
    this.failure = failure;
    this.transport.close(failure ?? 'done', discard);
    this.notify();
  }

  private onHangUp(): void {
    this.shut(this.phase === 'ending' ? undefined : HUNG_UP, false);
  }

  private async writeAll(parts: readonly Buffer[], progress: (percent: number) => void): Promise<boolean> {
    const total = parts.reduce((sum, { length }) => sum + length, 0);
    let sent = 0;
    this.isDivisible = total > PACKET_BYTES && this.phase === 'open';
    for (const chunk of total <= CHUNK_BYTES ? [Buffer.concat(parts)] : chunksOf(parts)) {
      // Writes that the system takes at once never pass through the event loop.
      if (sent > 0) await giveWay();
      progress(Math.floor((100 * sent) / total));
      sent += chunk.length;
      if (!(await this.writeChunk(chunk))) return false;
    }
    // A hang-up that was on its way before the data arrived must not pass for the answer to the end.
    if (this.target.hangUpIsReceipt)
      await this.until(() => this.isClosed, Math.max(MIN_CROSSING_MS, 4 * this.roundTrip));
    if (this.phase === 'open') {
      this.phase = 'ending';
      this.transport.end();
    }
    return true;
  }

  private async writeChunk(chunk: Buffer): Promise<boolean> {
    let isTaken = false;
    if (this.phase !== 'open') return false;
    this.transport.write(chunk, chunk, (error) => {
      isTaken = !error;
      this.notify();
    });
    if (await this.until(() => isTaken, MAX_WAIT_MS)) return true;
    this.close('the printer took no data for a day');
    return false;
  }

  private notify(): void {
    for (const waiter of this.waiters) waiter();
  }

  /** Also ends when the connection does. */
  private until(condition: () => boolean, ms: number, signal?: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (): void => {
        timer.stop();
        signal?.removeEventListener('abort', finish);
        this.waiters.delete(look);
        resolve(condition());
      };
      const look = (): void => {
        if (condition() || this.isClosed || signal?.aborted) finish();
      };
      const timer = new AnswerTimer(ms, finish).unref();
      signal?.addEventListener('abort', finish);
      this.waiters.add(look);
      look();
    });
  }
}
