import { Backoff, MAX_BACKOFF_MS } from './backoff';
import { Connection, type Timing } from './connection';
import { badReply, ConnectionLost, type MarklineError, messageOf, notSent, outcomeUnknown } from '../errors';
import { toError } from '../errors/to-error';
import { withinGrace } from './grace';
import type { Address, Protocol, Session } from './protocol';
import { CLOSED, type Queued, RequestQueue } from './request-queue';
import type { Wire } from './wire';

/** `connecting` is the first attempt only; through later ones the state stays `disconnected`. */
export type LinkState = 'idle' | 'connecting' | 'connected' | 'disconnected' | 'closed';

export interface LinkObserver {
  stateChanged(): void;
  /** The device's subscriptions match what is wanted. */
  upkept(): void;
}

const MIN_RETRY_MS = 100;

interface Task<ProtocolSession> extends Queued {
  readonly queuedAt: number;
  /** Settles the caller's promise, unless the connection is lost. */
  run(session: ProtocolSession): Promise<void>;
}

/**
 * Keeps a device connected and runs tasks on it in order. A task has the connection to itself, so the
 * steps of one request never mix with another's. Nothing is ever written twice.
 */
export class Link<Message, ProtocolSession extends Session<Message>> {
  state: LinkState = 'idle';
  /** Why the link is down, with the remedy. */
  reason?: string;

  private readonly queue = new RequestQueue<Task<ProtocolSession>>();
  private readonly backoff = new Backoff();
  private connection?: Connection<Message, ProtocolSession>;
  private running?: Promise<void>;
  private closing?: Promise<void>;
  private upkeepDue = false;
  private wasSilent = false;
  private attemptedAt = 0;
  private stateSince = 0;
  private retry?: { timer: NodeJS.Timeout; at: number };
  private expiryTimer?: NodeJS.Timeout;
  private readonly awaitingAttempt = new Set<() => void>();

  constructor(
    private readonly locate: () => Address | Promise<Address>,
    private readonly timing: Timing,
    private readonly protocol: Protocol<Message, ProtocolSession>,
    private readonly observer: LinkObserver,
    private readonly wire: Wire,
  ) {}

  get queued(): number {
    return this.queue.length;
  }

  connect(): void {
    if (this.state !== 'idle') return;
    this.enter('connecting');
    void this.attempt();
  }

  run<Result>(work: (session: ProtocolSession) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    if (this.closing) return Promise.reject(notSent(CLOSED));
    this.connect();
    return new Promise((resolve, reject) => {
      const run = (session: ProtocolSession): Promise<void> =>
        work(session).then(resolve, (error: unknown) => {
          if (error instanceof ConnectionLost) throw error;
          reject(toError(error));
        });
      this.queue.push({ signal, fail: reject, queuedAt: performance.now(), run });
      if (this.state === 'connected') this.pump();
      else this.waitOffline();
    });
  }

  /**
   * Resolves when a link that is not up has made an attempt, ahead of its backoff. One that has failed before gets `ms`
   * for it.
   */
  async attemptNow(ms: number): Promise<void> {
    if (this.state === 'connected' || this.closing) return;
    this.connect();
    if (this.retry) this.retryAt(Math.min(this.retry.at, this.attemptedAt + MIN_RETRY_MS));
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.awaitingAttempt.delete(finish);
        resolve();
      };
      const timer = this.state === 'disconnected' ? setTimeout(finish, ms) : undefined;
      this.awaitingAttempt.add(finish);
    });
  }

  requestUpkeep(): void {
    this.upkeepDue = true;
    // Later, so that the messages already received are all handled first.
    queueMicrotask(() => this.pump());
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    clearTimeout(this.retry?.timer);
    clearTimeout(this.expiryTimer);
    this.queue.failAll(CLOSED);
    await withinGrace(this.leave());
    this.connection?.drop(new ConnectionLost(CLOSED));
    this.reason = undefined;
    this.enter('closed');
  }

  private async leave(): Promise<void> {
    await this.running;
    if (this.state !== 'connected') return;
    // The connection ends next, whatever comes of it.
    await this.connection?.session.leave?.().catch(() => undefined);
  }

  private enter(state: LinkState): void {
    if (state !== 'connecting') for (const finish of this.awaitingAttempt) finish();
    if (state === this.state) return;
    // The time offline runs on from the first attempt.
    if (this.state !== 'connecting' || state !== 'disconnected') this.stateSince = performance.now();
    this.state = state;
    this.observer.stateChanged();
  }

  private async attempt(): Promise<void> {
    this.retry = undefined;
    this.attemptedAt = performance.now();
    try {
      const address = await this.locate();
      if (this.closing) return;
      this.connection = new Connection(
        address,
        this.timing,
        this.protocol,
        {
          ready: () => this.onReady(),
          idle: () => this.pump(),
          lost: (reason, fellSilent) => {
            this.wasSilent ||= fellSilent;
            this.onLost(reason);
          },
          wasSilent: this.wasSilent,
        },
        this.wire,
      );
    } catch (error) {
      this.onLost(messageOf(error));
    }
  }

  private onReady(): void {
    if (this.closing) return;
    clearTimeout(this.expiryTimer);
    this.expiryTimer = undefined;
    this.reason = undefined;
    this.wasSilent = false;
    this.requestUpkeep();
    this.enter('connected');
  }

  private onLost(reason: string): void {
    this.connection = undefined;
    if (this.closing) return;
    const wasStable = this.state === 'connected' && performance.now() - this.stateSince > MAX_BACKOFF_MS;
    if (wasStable) this.backoff.reset();
    this.reason = reason;
    this.retryAt(performance.now() + this.backoff.next());
    this.enter('disconnected');
    this.waitOffline();
  }

  private retryAt(at: number): void {
    clearTimeout(this.retry?.timer);
    this.retry = { at, timer: setTimeout(() => void this.attempt(), Math.max(0, at - performance.now())) };
  }

  /** Fails the requests that have seen the device offline for `timeout`, oldest first. */
  private waitOffline(): void {
    const { first } = this.queue;
    if (!first || this.closing) return;
    // A long backoff must not outlast a request whose device is already back.
    const soon = this.attemptedAt + this.timing.timeout / 4;
    if (this.retry && this.retry.at > soon) this.retryAt(soon);
    if (this.expiryTimer) return;
    const expire = (): void => {
      this.expiryTimer = undefined;
      while (this.queue.first && this.timeLeft(this.queue.first) <= 0) {
        this.queue.shift()?.fail(this.offlineError());
      }
      this.waitOffline();
    };
    this.expiryTimer = setTimeout(expire, Math.max(1, Math.ceil(this.timeLeft(first))));
  }

  private timeLeft(task: Task<ProtocolSession>): number {
    return Math.max(task.queuedAt, this.stateSince) + this.timing.timeout - performance.now();
  }

  private offlineError(): MarklineError {
    const stalled = !this.reason || performance.now() - this.attemptedAt > this.timing.timeout / 2;
    const reason = (stalled ? this.connection?.explainStall() : undefined) ?? this.reason ?? 'no connection';
    return notSent(`the device was offline for ${this.timing.timeout} ms: ${reason}`);
  }

  private pump(): void {
    const { connection } = this;
    if (this.running || this.closing || !connection?.available) return;
    const task = this.upkeepDue ? undefined : this.queue.shift();
    if (!task && !this.upkeepDue) return;
    const work = task ? this.runTask(task, connection) : this.runUpkeep(connection);
    this.running = work.then(() => {
      this.running = undefined;
      this.pump();
    });
  }

  private async runUpkeep(connection: Connection<Message, ProtocolSession>): Promise<void> {
    this.upkeepDue = false;
    try {
      await connection.session.upkeep();
      this.announceUpkept();
    } catch (error) {
      connection.drop(new ConnectionLost(`subscribing to events failed: ${messageOf(error)}`));
    }
  }

  private announceUpkept(): void {
    if (!this.upkeepDue && this.state === 'connected') this.observer.upkept();
  }

  private async runTask(
    task: Task<ProtocolSession>,
    connection: Connection<Message, ProtocolSession>,
  ): Promise<void> {
    const commitmentsBefore = connection.commitments;
    try {
      await task.run(connection.session);
      this.backoff.reset();
    } catch (error) {
      const reason = messageOf(error);
      if (connection.commitments === commitmentsBefore) task.fail(notSent(reason));
      else if (error instanceof ConnectionLost && error.kind === 'garbled') task.fail(badReply(reason));
      else task.fail(outcomeUnknown(`the request was sent, but ${reason}`));
    }
  }
}
