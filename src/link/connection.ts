import { AnswerTimer } from './answer-timer';
import { badReply, ConnectionLost, invalidInput, messageOf } from '../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from './limits';
import {
  type Address,
  type Channel,
  type Exchange,
  type Outgoing,
  type Protocol,
  type Session,
  Unreadable,
} from './protocol';
import {
  explainConnectError,
  explainSilence,
  explainTlsError,
  explainUnreachable,
  formatAddress,
} from './socket';
import { Transport } from './transport';
import { MAIN_PORT, type Wire } from './wire';

export interface Timing {
  /** How long an answer may take, in ms. */
  readonly timeout: number;
  /** The silence after which the device is probed, in ms; 0 turns that off. */
  readonly heartbeat: number;
}

export interface ConnectionObserver {
  ready(): void;
  /** A heartbeat has been answered, so the next request may go. */
  idle(): void;
  /** `fellSilent`: the device had spoken the protocol, and then stopped answering. */
  lost(reason: string, fellSilent: boolean): void;
  /** The last thing known of the device is that it fell silent. */
  readonly wasSilent: boolean;
}

/** The request that a connection is waiting on. */
interface PendingExchange<Message> {
  readonly exchange: Exchange<Message, void>;
  readonly fail: (error: unknown) => void;
  readonly timer: AnswerTimer;
}

interface Waiter {
  check(): void;
  fail(error: ConnectionLost): void;
}

/** One socket from connect to close: the handshake, one exchange at a time, and the heartbeat. */
export class Connection<Message, ProtocolSession extends Session<Message>> implements Channel<Message> {
  readonly session: ProtocolSession;
  readonly timeout: number;
  /** Counts the written requests that were not preparatory. */
  commitments = 0;

  /** Absent between the requests of a session that has a socket for each. */
  private transport?: Transport;
  private onDialled?: () => void;
  private readonly waiters = new Set<Waiter>();
  private phase: 'connecting' | 'handshake' | 'subscribing' | 'ready' = 'connecting';
  private loss?: ConnectionLost;
  private pending?: PendingExchange<Message>;
  private probe?: Promise<void>;
  /** The heartbeat. */
  private timer?: NodeJS.Timeout;
  /** Set by an unreadable message. The request under way may still finish, then the connection ends. */
  private garbage?: ConnectionLost;
  private messageArrived = false;
  /** Something was written that no answer has followed. */
  private unanswered = false;

  constructor(
    private readonly address: Address,
    private readonly timing: Timing,
    private readonly protocol: Protocol<Message, ProtocolSession>,
    private readonly observer: ConnectionObserver,
    private readonly wire: Wire,
  ) {
    this.timeout = timing.timeout;
    this.session = protocol.createSession(this);
    this.dial(() => {
      if (!this.loss) void this.open();
    });
  }

  get available(): boolean {
    return this.phase === 'ready' && !this.loss && !this.probe;
  }

  get isReceiving(): boolean {
    return this.session.reader.midMessage;
  }

  /** What it would mean if the attempt under way never got any further. */
  explainStall(): string {
    if (this.phase === 'connecting') return explainUnreachable(this.address, 'no answer');
    if (this.phase !== 'handshake' || this.observer.wasSilent) return explainSilence(this.address);
    return `${formatAddress(this.address)} accepts the connection but stays silent. ${this.protocol.advice.silent}`;
  }

  async exchange<Result>(exchange: Exchange<Message, Result>): Promise<Result> {
    checkSize(exchange.bytes);
    if (this.probe) await this.probe;
    if (!this.transport && !this.loss) await new Promise<void>((resolve) => this.dial(resolve));
    this.throwIfLost();
    if (this.pending) throw new Error('a request is already under way on this connection');
    return new Promise((resolve, reject) => {
      const accept = (message: Message): 'other' | 'part' | { result: undefined } => {
        const verdict = exchange.accept(message);
        if (typeof verdict === 'string') return verdict;
        resolve(verdict.result);
        return { result: undefined };
      };
      const { timeout = this.timeout } = exchange;
      const timer = new AnswerTimer(timeout, () => {
        const ignored = this.garbage ? undefined : exchange.ifUnanswered?.();
        if (ignored) this.settle(ignored);
        else this.drop(this.garbage ?? new ConnectionLost(`no answer came within ${timeout} ms`, 'silent'));
      });
      this.pending = { exchange: { ...exchange, accept }, fail: reject, timer };
      if (!exchange.bytes) return;
      if (!exchange.preparatory) this.commitments++;
      if (exchange.routine) this.wire.record(MAIN_PORT, 'heartbeat');
      this.transport?.write(exchange.bytes, exchange.shown);
    });
  }

  async write({ bytes, shown, preparatory }: Outgoing): Promise<void> {
    checkSize(bytes);
    if (this.probe) await this.probe;
    this.throwIfLost();
    if (!preparatory) this.commitments++;
    this.unanswered = true;
    const stalled = (): void => this.reset(`the device took no data for ${this.timeout} ms`);
    const timer = setTimeout(stalled, this.timeout);
    const error = await new Promise<Error | null | undefined>((resolve) =>
      this.transport?.write(bytes, shown, resolve),
    );
    clearTimeout(timer);
    if (error) this.onError(error, false);
    this.throwIfLost();
  }

  reset(reason: string): void {
    this.drop(new ConnectionLost(reason));
  }

  async until(condition: () => boolean, ms: number): Promise<boolean> {
    if (condition()) return true;
    this.throwIfLost();
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        clearTimeout(timer);
        this.waiters.delete(waiter);
      };
      const finish = (met: boolean): void => {
        leave();
        resolve(met);
      };
      const waiter: Waiter = {
        check: () => {
          if (condition()) finish(true);
        },
        fail: (error) => {
          leave();
          reject(error);
        },
      };
      const timer = setTimeout(finish, ms, false);
      this.waiters.add(waiter);
    });
  }

  drop(loss: ConnectionLost, reason: string = this.explain(loss)): void {
    if (this.loss) return;
    this.loss = loss;
    clearTimeout(this.timer);
    this.transport?.close(reason, this.pending !== undefined || this.unanswered);
    this.endDial();
    this.pending?.timer.stop();
    this.pending?.fail(loss);
    this.pending = undefined;
    for (const waiter of this.waiters) waiter.fail(loss);
    this.session.closed?.(loss.message);
    this.observer.lost(reason, loss.kind === 'silent' && this.phase === 'ready');
  }

  /** Opens a socket. `then` is called when it is open, or the connection is lost. */
  private dial(then: () => void): void {
    const timer = setTimeout(() => this.drop(new ConnectionLost('no answer', 'silent')), this.timeout);
    this.onDialled = () => {
      clearTimeout(timer);
      then();
    };
    const transport = new Transport(this.address, this.wire, MAIN_PORT, {
      opened: () => this.endDial(),
      data: (chunk) => this.onData(chunk),
      failed: (error, stage) => {
        if (transport === this.transport) this.onError(error, stage === 'securing');
      },
      closed: () => {
        if (transport === this.transport) this.onClosed();
      },
    });
    this.transport = transport;
  }

  private endDial(): void {
    const { onDialled } = this;
    this.onDialled = undefined;
    onDialled?.();
  }

  private onClosed(): void {
    if (this.loss) return;
    const { transport } = this;
    this.session.reader.end?.(this.onMessage);
    if (transport === this.transport) this.drop(new ConnectionLost('the device closed the connection'));
    else this.timer?.refresh();
  }

  private throwIfLost(): void {
    if (this.loss) throw this.loss;
  }

  private explain(loss: ConnectionLost): string {
    if (this.phase === 'ready') return loss.message;
    if (loss.kind === 'silent') return this.explainStall();
    const address = formatAddress(this.address);
    if (loss.kind === 'garbled')
      return `${address} answers unexpectedly: ${loss.message}. Check the port number`;
    // A gateway or a container's port accepts connections for a device that is gone.
    if (this.observer.wasSilent) return explainSilence(this.address);
    return `${address} closed the connection during the handshake. ${this.protocol.advice.hungUp}`;
  }

  private onError(error: Error, whileSecuring: boolean): void {
    const loss = new ConnectionLost(`the connection broke (${error.message})`);
    const wasAccepted = this.phase !== 'connecting' || ('code' in error && error.code === 'ECONNRESET');
    if (whileSecuring) this.drop(loss, explainTlsError(error, this.address));
    else if (wasAccepted) this.drop(loss);
    else this.drop(loss, explainConnectError(error, this.address, this.protocol.advice.refused));
  }

  private async open(): Promise<void> {
    this.phase = 'handshake';
    try {
      await this.session.open();
      this.phase = 'subscribing';
      await this.session.upkeep();
    } catch (error) {
      this.drop(new ConnectionLost(messageOf(error)), messageOf(error).replace(/\.$/, ''));
    }
    if (this.loss) return;
    this.phase = 'ready';
    const { heartbeat } = this.timing;
    this.timer = heartbeat > 0 ? setTimeout(() => this.beat(), heartbeat) : undefined;
    this.observer.ready();
  }

  private beat(): void {
    // A request under way has its own timeout, and any answer restarts this timer.
    if (this.pending || this.onDialled) return;
    const done = (): void => {
      this.probe = undefined;
      if (!this.loss) this.observer.idle();
    };
    this.wire.record(MAIN_PORT, 'heartbeat');
    // A refusal proves life as well as an answer does; silence has dropped the connection by then.
    this.probe = this.session.ping().then(done, done);
  }

  private onData(chunk: Buffer): void {
    try {
      this.session.reader.read(chunk, this.onMessage);
    } catch (error) {
      this.drop(new ConnectionLost(messageOf(error), 'garbled'));
    }
    if (this.loss) return;
    if (this.garbage && !this.pending) this.drop(this.garbage);
    if (this.phase === 'ready' && this.messageArrived) this.timer?.refresh();
    // A large answer in mid-flow is progress. Chunks that complete other messages are not.
    if (this.pending?.exchange.bulk && !this.messageArrived && this.session.reader.midMessage) {
      this.pending.timer.restart();
    }
    this.messageArrived = false;
  }

  private readonly onMessage = (message: Message | Unreadable): void => {
    if (this.loss) return;
    this.messageArrived = true;
    if (message instanceof Unreadable) {
      this.onUnreadable(message);
      return;
    }
    if (!this.offerToPending(message)) this.session.receive(message);
    for (const waiter of this.waiters) waiter.check();
  };

  /** It may have been an event, and reconnecting is what tells listeners of the gap and restores state. */
  private onUnreadable({ reason, requestId }: Unreadable): void {
    this.garbage ??= new ConnectionLost(`a message could not be read: ${reason}`, 'garbled');
    if (this.pending && requestId !== undefined && requestId === this.pending.exchange.id) {
      if (this.pending.exchange.preparatory) this.drop(this.garbage);
      else this.settle(badReply(reason));
    }
  }

  private offerToPending(message: Message): boolean {
    if (!this.pending) return false;
    try {
      const verdict = this.pending.exchange.accept(message);
      if (verdict === 'other') return false;
      if (verdict === 'part') this.pending.timer.restart();
      else this.settle();
    } catch (error) {
      this.settle(error);
    }
    return true;
  }

  private settle(error?: unknown): void {
    this.unanswered = false;
    this.pending?.timer.stop();
    if (error !== undefined) this.pending?.fail(error);
    this.pending = undefined;
    if (!this.session.socketPerRequest) return;
    this.transport?.close('answered', false);
    this.transport = undefined;
  }
}

function checkSize(bytes: Buffer | undefined): void {
  if (bytes && bytes.length > MAX_FRAME_BYTES) {
    throw invalidInput(`the request is larger than ${MAX_FRAME_TEXT}. Send it in smaller parts.`);
  }
}
