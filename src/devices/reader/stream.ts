/** One connection with a reader: its frames, and the silences that mean something. */
import type { Socket } from 'node:net';
import { messageOf } from '../../errors';
import type { Address } from '../../link/protocol';
import { explainConnectError, explainUnreachable } from '../../link/socket';
import { Transport } from '../../link/transport';
import { MAIN_PORT, type Wire } from '../../link/wire';
import { type Frame, Framer } from './framer';
import { interpret, type Message } from './messages';
import type { Format } from './tables/format';

export interface StreamTerms {
  readonly format: Format;
  readonly wire: Wire;
  /** How long connecting may take, in ms. */
  readonly timeout: number;
  /** The silence after which the system probes the reader, in ms; 0 turns that off. */
  readonly heartbeat: number;
  /** The silence after which the reader counts as gone, in ms; 0 turns that off. */
  readonly silence: number;
}

export interface StreamObserver {
  opened(stream: Stream): void;
  message(message: Message, stream: Stream): void;
  /** The latest bytes that were more than a heartbeat or a reply. */
  sampled(bytes: Buffer): void;
  warn(text: string): void;
  lost(stream: Stream, reason: string): void;
}

export const MAX_SAMPLE_BYTES = 8192;
/** Bytes that have waited this long for their frame's end will not get one. */
const STALE_MS = 1000;
const REFUSED =
  'Check the port, and that the reader is set to be a TCP server; if it is a client, tick listen';
const NO_END =
  "it has sent bytes that no end of a frame has followed, so they are no read yet. Check the setting end. Open the reader's dialog to see them.";

export class Stream {
  /** Whether it has sent anything, as a port scanner has not. */
  hasSpoken = false;
  isOver = false;
  private readonly transport: Transport;
  private readonly framer: Framer;
  private isOpen = false;
  private silenceTimer?: NodeJS.Timeout;
  private pauseTimer?: NodeJS.Timeout;
  private chunks = 0;
  /** The chunks since one that began with a frame. */
  private burst: Buffer = Buffer.alloc(0);
  private burstAt = 0;

  constructor(
    readonly address: Address,
    private readonly terms: StreamTerms,
    private readonly observer: StreamObserver,
    accepted?: Socket,
  ) {
    this.framer = new Framer(terms.format);
    this.silenceTimer = setTimeout(() => this.drop(explainUnreachable(address, 'no answer')), terms.timeout);
    const failed = (error: Error): void =>
      this.drop(
        this.isOpen
          ? `the connection broke (${error.message})`
          : explainConnectError(error, address, REFUSED),
      );
    this.transport = new Transport(
      address,
      terms.wire,
      MAIN_PORT,
      {
        opened: () => this.open(),
        data: (chunk) => this.receive(chunk),
        failed,
        closed: () => this.hungUp(),
      },
      accepted,
    );
  }

  write(bytes: string): void {
    if (!this.isOver) this.transport.write(Buffer.from(bytes, 'latin1'));
  }

  /** A frame that has not ended is lost with it: its beginning may be another code. */
  drop(reason: string): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.silenceTimer);
    clearTimeout(this.pauseTimer);
    this.transport.close(reason, true);
    this.observer.lost(this, reason);
  }

  private get endsByPause(): boolean {
    return this.terms.format.pause > 0 && !this.framer.hasSeenEnd;
  }

  private open(): void {
    if (this.isOver) return;
    const { heartbeat, silence } = this.terms;
    this.isOpen = true;
    if (heartbeat > 0) this.transport.keepAlive(heartbeat);
    clearTimeout(this.silenceTimer);
    const reason = `nothing came for ${silence} ms. Check the cable, the power and the reader's heartbeat`;
    this.silenceTimer = silence > 0 ? this.afterSilence(silence, () => this.drop(reason)) : undefined;
    this.observer.opened(this);
  }

  /** Bytes that came while this process was busy are read first, and end the silence. */
  private afterSilence(ms: number, act: () => void): NodeJS.Timeout {
    return setTimeout(() => {
      const { chunks } = this;
      setImmediate(() => {
        if (chunks === this.chunks && !this.isOver) act();
      });
    }, ms);
  }

  private receive(chunk: Buffer): void {
    if (this.isOver) return;
    this.hasSpoken = true;
    this.chunks++;
    this.silenceTimer?.refresh();
    clearTimeout(this.pauseTimer);
    const now = performance.now();
    const continues = this.framer.unfinished !== '' && now - this.burstAt < STALE_MS;
    this.burst = (continues ? Buffer.concat([this.burst, chunk]) : chunk).subarray(0, MAX_SAMPLE_BYTES);
    this.burstAt = now;
    try {
      this.framer.read(chunk, this.onFrame);
    } catch (error) {
      this.drop(messageOf(error));
      return;
    }
    if (this.framer.unfinished === '') return;
    this.observer.sampled(this.burst);
    this.pauseTimer = this.endsByPause
      ? this.afterSilence(this.terms.format.pause, () => this.framer.flush(this.onFrame))
      : this.afterSilence(STALE_MS, () => this.warnOfUnfinished());
  }

  private warnOfUnfinished(): void {
    // Telnet's options have no end, and go with the first result.
    if (interpret({ kind: 'whole', bytes: this.framer.unfinished }, this.terms.format).kind !== 'reply')
      this.observer.warn(NO_END);
  }

  private hungUp(): void {
    if (this.isOver) return;
    if (this.endsByPause) this.framer.flush(this.onFrame);
    this.drop('the reader closed the connection');
  }

  private readonly onFrame = (frame: Frame): void => {
    if (this.isOver) return;
    const message = interpret(frame, this.terms.format);
    if (message.kind === 'results' || message.kind === 'stray') this.observer.sampled(this.burst);
    if (message.warning !== undefined) this.observer.warn(message.warning);
    this.observer.message(message, this);
  };
}
