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
  /** What is known of the reader from its earlier connections. */
  readonly habits: { endsFrames: boolean };
}

export interface StreamObserver {
  opened(stream: Stream): void;
  message(message: Message, stream: Stream): void;
  /** The latest bytes that were more than a heartbeat or a reply. */
  sampled(bytes: Buffer): void;
  warn(text: string): void;
  /** `isOrderly`: the reader has hung up, between two frames. */
  lost(stream: Stream, reason: string, isOrderly: boolean): void;
}

export const MAX_SAMPLE_BYTES = 8192;
/** Bytes that have waited this long for their frame's end will not get one. */
const STALE_MS = 1000;
/** Ends a heartbeat or a greeting that the reader does not end itself. */
const CHATTER_MS = 50;
const MAX_CHATTER_BYTES = 1024;
const BYTES_PER_TURN = 2048;
const REFUSED =
  'Check the port, and that the reader is set to be a TCP server; if it is a client, tick listen';
const NO_END =
  "it has sent bytes that no end of a frame has followed, so they are no read. Check the setting end. Open the reader's dialog to see them.";

export class Stream {
  /** When its latest bytes came, if any have: a port scanner sends none. */
  heardAt?: number;
  isOver = false;
  private readonly transport: Transport;
  private readonly framer: Framer;
  private isOpen = false;
  private silenceTimer?: NodeJS.Timeout;
  private pauseTimer?: NodeJS.Timeout;
  private chunks = 0;
  /** The chunks since one that began with a frame. */
  private burst: Buffer = Buffer.alloc(0);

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
        bytesPerTurn: BYTES_PER_TURN,
      },
      accepted,
    );
  }

  get isMidFrame(): boolean {
    return this.framer.unfinished !== '';
  }

  write(bytes: string): void {
    if (!this.isOver) this.transport.write(Buffer.from(bytes, 'latin1'));
  }

  /** A frame that has not ended is lost with it: its beginning may be another code. */
  drop(reason: string, isOrderly = false): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.silenceTimer);
    clearTimeout(this.pauseTimer);
    this.transport.close(reason, true);
    this.observer.lost(this, reason, isOrderly);
  }

  private get endsByPause(): boolean {
    return this.terms.format.pause > 0 && !this.terms.habits.endsFrames;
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
    this.heardAt = performance.now();
    this.chunks++;
    this.silenceTimer?.refresh();
    clearTimeout(this.pauseTimer);
    this.burst = (this.isMidFrame ? Buffer.concat([this.burst, chunk]) : chunk).subarray(-MAX_SAMPLE_BYTES);
    try {
      this.framer.hasSeenEnd = false;
      this.framer.read(chunk, this.onFrame);
    } catch (error) {
      this.drop(messageOf(error));
      return;
    }
    this.terms.habits.endsFrames ||= this.framer.hasSeenEnd;
    if (this.isMidFrame) this.awaitEnd();
  }

  private awaitEnd(): void {
    const { framer, terms } = this;
    const flush = (): void => framer.flush(this.onFrame);
    const { kind } = interpret(
      { kind: 'whole', bytes: framer.unfinished.slice(0, MAX_CHATTER_BYTES) },
      terms.format,
    );
    const isChatter =
      terms.format.start === '' &&
      (kind === 'heartbeat' || (framer.unfinished.startsWith('\xff') && kind === 'reply'));
    if (!isChatter) this.observer.sampled(this.burst);
    const giveUp = (): void => {
      this.observer.warn(NO_END);
      framer.distrustPending();
      // What looked like its end may have been a part of a code.
      terms.habits.endsFrames = false;
    };
    if (this.endsByPause) this.pauseTimer = this.afterSilence(terms.format.pause, flush);
    else
      this.pauseTimer = isChatter
        ? this.afterSilence(CHATTER_MS, flush)
        : this.afterSilence(STALE_MS, giveUp);
  }

  private hungUp(): void {
    if (this.isOver) return;
    if (this.endsByPause) this.framer.flush(this.onFrame);
    if (this.isMidFrame) this.observer.warn(NO_END);
    this.drop('the reader closed the connection', !this.isMidFrame);
  }

  private readonly onFrame = (frame: Frame): void => {
    if (this.isOver) return;
    const message = interpret(frame, this.terms.format);
    if (message.kind === 'results' || message.kind === 'stray') this.observer.sampled(this.burst);
    if (message.warning !== undefined) this.observer.warn(message.warning);
    this.observer.message(message, this);
  };
}
