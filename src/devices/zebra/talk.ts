import { ConnectionLost } from '../../errors';
import { toError } from '../../errors/to-error';
import { AnswerTimer } from '../../link/answer-timer';
import { MAX_WAIT_MS } from '../../link/options';
import type { Address } from '../../link/protocol';
import { explainConnectError, explainTlsError, explainUnreachable, formatAddress } from '../../link/socket';
import { Transport } from '../../link/transport';
import { MAIN_PORT, MASK, type Wire } from '../../link/wire';
import { masked, type Question } from './questions';

export const MAX_REPLY_BYTES = 2 * 1024 * 1024;

export const IF_REFUSED = {
  tcp: 'Check the port. Printers sold in Europe since August 2025 come with plain TCP off: choose the transport tls',
  tls: 'Check the port, and that the printer has TLS. Models before Link-OS have only the transport tcp',
};

/** The printer has taken the connection, but has not answered. */
export class Mute extends ConnectionLost {
  constructor(reason: string) {
    super(reason, 'silent');
  }
}

export interface Patience {
  readonly timeout: number;
  /** For a printer that ignores questions during a fault: they are asked again this often. */
  readonly repeatAfter?: number;
}

interface Pending {
  /** More has been heard. */
  look(): void;
  fail(error: Error): void;
}

/** One socket to the printer, and one question at a time. After silence it is let go, with any late answer. */
export class Talk {
  openedAt = performance.now();
  private readonly transport: Transport;
  private phase: 'connecting' | 'open' | 'leaving' | 'closed' = 'connecting';
  private pending?: Pending;
  private heard = '';
  private lingering?: NodeJS.Timeout;
  /** Data has been written that no answer has followed, so the printer may not have it yet. */
  isOwing = false;

  constructor(
    private readonly address: Address,
    private readonly wire: Wire,
  ) {
    // A chunk may end in the middle of the password, so whole replies are recorded instead.
    const quiet: Pick<Wire, 'record'> = {
      record: (port, event, content) => {
        if (event !== 'received') wire.record(port, event, content);
      },
    };
    this.transport = new Transport(address, quiet, MAIN_PORT, {
      opened: () => {
        this.phase = 'open';
        this.openedAt = performance.now();
        this.pending?.look();
      },
      data: (chunk) => this.hear(chunk),
      failed: (error, stage) => this.close(this.explain(error, stage)),
      closed: () =>
        this.close(
          this.phase === 'leaving'
            ? 'done'
            : `${formatAddress(address)} hung up. Check the cable, the power and the transport, and whether another sender holds the port`,
        ),
    });
  }

  get isOpen(): boolean {
    return this.phase === 'open';
  }

  get isClosed(): boolean {
    return this.phase === 'closed';
  }

  async opened(timeout: number): Promise<void> {
    await this.await(
      () => this.isOpen || undefined,
      timeout,
      () => this.close(explainUnreachable(this.address, 'no answer')),
    );
  }

  /** For what has no answer. `shown` stands in traces for bytes that hold a secret. */
  write(bytes: Buffer, shown?: Buffer): void {
    this.isOwing = true;
    this.transport.write(bytes, shown);
  }

  /** Fails with `ConnectionLost`. */
  async ask<Answer>(question: Question<Answer>, { timeout, repeatAfter }: Patience): Promise<Answer> {
    const bytes = Buffer.from(`${question.text}\r\n`, 'latin1');
    let asked = 0;
    const send = (): void => {
      asked++;
      this.transport.write(bytes);
    };
    this.forget();
    send();
    const repeating = repeatAfter === undefined ? undefined : setInterval(send, repeatAfter);
    let isClean = false;
    try {
      const answer = await this.await(
        () => question.read(this.heard),
        timeout,
        () => this.pending?.fail(this.explainSilence(timeout)),
      );
      this.isOwing = false;
      isClean = asked === 1;
      return answer;
    } finally {
      clearInterval(repeating);
      this.forget(question.isSecret);
      if (!isClean) this.letGo(timeout);
    }
  }

  /** Ends the stream with FIN. A reset, also one in answer to a late reply, could cost the printer its data. */
  letGo(timeout: number): void {
    if (!this.isOpen) return;
    this.phase = 'leaving';
    this.transport.end();
    this.lingering = setTimeout(() => this.close('it has not hung up'), this.isOwing ? MAX_WAIT_MS : timeout);
  }

  /** With `discard`, what has not been delivered never will be. */
  close(reason: string, discard = false): void {
    if (this.isClosed) return;
    this.phase = 'closed';
    clearTimeout(this.lingering);
    this.transport.close(reason, discard);
    this.pending?.fail(new ConnectionLost(reason));
  }

  private hear(chunk: Buffer): void {
    if (!this.isOpen) return;
    this.heard += chunk.toString('latin1');
    if (this.heard.length <= MAX_REPLY_BYTES) this.pending?.look();
    else if (this.pending)
      this.pending.fail(new ConnectionLost('its answer is larger than 2 MiB', 'garbled'));
    else this.forget();
  }

  private forget(isSecret = false): void {
    if (this.heard !== '' && this.wire.tapped)
      this.wire.record(MAIN_PORT, 'received', Buffer.from(isSecret ? MASK : masked(this.heard), 'latin1'));
    this.heard = '';
  }

  private await<Result>(
    find: () => Result | undefined,
    timeout: number,
    onTimeout: () => void,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = new AnswerTimer(timeout, onTimeout);
      const leave = (): void => {
        timer.stop();
        this.pending = undefined;
      };
      const fail = (error: unknown): void => {
        leave();
        reject(toError(error));
      };
      const look = (): void => {
        try {
          const result = find();
          if (result === undefined) return;
          leave();
          resolve(result);
        } catch (error) {
          fail(error);
        }
      };
      this.pending = { look, fail };
      if (this.isClosed) fail(new ConnectionLost('the connection has ended'));
    });
  }

  private explain(error: Error, stage: string): string {
    const { address } = this;
    if (stage === 'securing') return explainTlsError(error, address);
    if (stage === 'connecting' && !('code' in error && error.code === 'ECONNRESET'))
      return explainConnectError(error, address, IF_REFUSED[address.tls ? 'tls' : 'tcp']);
    return `the connection to ${formatAddress(address)} broke (${error.message}). Check the cable and the power`;
  }

  private explainSilence(timeout: number): ConnectionLost {
    // What was heard may hold the password, so it is not quoted.
    return /\S/.test(this.heard)
      ? new ConnectionLost(
          `${formatAddress(this.address)} answers unexpectedly. Check the port number, and record a trace`,
          'garbled',
        )
      : new Mute(`no answer came within ${timeout} ms`);
  }
}
