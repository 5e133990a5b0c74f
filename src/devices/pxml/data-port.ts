import { setTimeout as delay } from 'node:timers/promises';
import { notSent } from '../../errors';
import { Backoff } from '../../link/backoff';
import type { Address } from '../../link/protocol';
import { WITHDRAWN } from '../../link/request-queue';
import { giveWay } from '../../link/slices';
import { explainConnectError, explainUnreachable } from '../../link/socket';
import { Transport } from '../../link/transport';
import type { Wire } from '../../link/wire';

export interface PortTarget {
  readonly name: 'print' | 'download';
  readonly address: Address;
  readonly wire: Wire;
}

const CHUNK_BYTES = 64 * 1024;
const HANG_UP_MS = 2000;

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
  /** Why the connection broke. A plain hang-up leaves this unset. */
  failure?: string;

  private readonly transport: Transport;
  private phase: 'connecting' | 'open' | 'closed' = 'connecting';
  private onChange?: () => void;

  private constructor({ name, address, wire }: PortTarget) {
    const advice = `Check the ${name} port, and that no other program holds it`;
    this.transport = new Transport(address, wire, name, {
      opened: () => {
        this.phase = 'open';
        this.onChange?.();
      },
      data: () => undefined,
      failed: (error, stage) =>
        this.close(stage === 'open' ? error.message : explainConnectError(error, address, advice)),
      closed: () => this.close(),
    });
  }

  /** Keeps trying for `patience` ms, since the port serves one sender at a time. Fails with `NOT_SENT`. */
  static async open(target: PortTarget, patience: number, signal: AbortSignal): Promise<DataPort> {
    const deadline = performance.now() + patience;
    const left = (): number => Math.max(0, deadline - performance.now());
    const backoff = new Backoff();
    for (;;) {
      const port = new DataPort(target);
      await port.until(() => port.phase !== 'connecting', Math.max(left(), patience / 4), signal);
      if (port.phase === 'open' && !signal.aborted) return port;
      port.close(explainUnreachable(target.address, 'no answer'));
      await pause(Math.min(backoff.next() / 4, left()), signal);
      if (left() < 1)
        throw notSent(
          `the ${target.name} port was closed for ${patience} ms: ${port.failure ?? 'it hung up'}`,
        );
    }
  }

  /**
   * Writes everything, and gives the printer a moment to hang up. Resolves to what went wrong, if
   * anything did. The printer may refuse data for `patience` ms, as it does while its buffer is full.
   */
  async send(
    parts: readonly Buffer[],
    patience: number,
    progress?: (percent: number) => void,
  ): Promise<string | undefined> {
    const total = parts.reduce((sum, { length }) => sum + length, 0);
    let sent = 0;
    for (const chunk of total <= CHUNK_BYTES ? [Buffer.concat(parts)] : chunksOf(parts)) {
      // Writes that the system takes at once never pass through the event loop.
      if (sent > 0) await giveWay();
      progress?.(Math.floor((100 * sent) / total));
      sent += chunk.length;
      if (!(await this.write(chunk, patience))) {
        this.close(`the printer took no data for ${patience} ms`);
        return this.failure ?? 'the printer hung up before it had all the data';
      }
    }
    this.transport.end();
    await this.until(() => false, HANG_UP_MS);
    this.close();
    return this.failure;
  }

  /** With a `failure`, what has not been delivered is discarded. */
  close(failure?: string): void {
    if (this.phase === 'closed') return;
    this.phase = 'closed';
    this.failure = failure;
    this.transport.close(failure ?? 'done', failure !== undefined);
    this.onChange?.();
  }

  private async write(chunk: Buffer, patience: number): Promise<boolean> {
    let isTaken = false;
    if (this.phase !== 'open') return false;
    this.transport.write(chunk, chunk, (error) => {
      isTaken = !error;
      this.onChange?.();
    });
    return this.until(() => isTaken, patience);
  }

  /** Also ends when the connection does. */
  private until(condition: () => boolean, ms: number, signal?: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', finish);
        this.onChange = undefined;
        resolve(condition());
      };
      const timer = setTimeout(finish, ms);
      signal?.addEventListener('abort', finish);
      this.onChange = () => {
        if (condition() || this.phase === 'closed' || signal?.aborted) finish();
      };
      this.onChange();
    });
  }
}
