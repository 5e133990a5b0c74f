/** Keeps a reader connected, by calling it or by waiting for its call. */
import type { Socket } from 'node:net';
import { messageOf } from '../../errors';
import { Backoff, MAX_BACKOFF_MS } from '../../link/backoff';
import type { Address } from '../../link/protocol';
import { formatAddress } from '../../link/socket';
import { Listener } from './listener';
import { Stream, type StreamObserver, type StreamTerms } from './stream';

export interface Whereabouts {
  readonly locate: () => Address | Promise<Address>;
  readonly listen: boolean;
  readonly peer?: string;
}

export interface ConnectionsObserver extends Pick<StreamObserver, 'message' | 'sampled' | 'warn'> {
  connected(): void;
  /** Reads may be missed from now on. */
  disconnected(reason: string): void;
}

export const MAX_CONNECTIONS = 8;
/** A gateway or a container's port accepts calls for a reader that is gone, and hangs up within this time. */
export const HANG_UP_MS = 200;

export class Connections {
  /** The address that it listens on, while it does. */
  listeningOn?: Address;
  /** Oldest first. A listening port keeps several, so that a stranger's call cannot cut the reader off. */
  private readonly open = new Set<Stream>();
  private readonly backoff = new Backoff();
  private calling?: Stream;
  private listener?: Listener;
  private retry?: NodeJS.Timeout;
  /** Runs while a connection that follows a loss has yet to show that it lasts. */
  private probation?: NodeJS.Timeout;
  private hasFailed = false;
  private openedAt = 0;
  private isClosed = false;

  constructor(
    private readonly where: Whereabouts,
    private readonly terms: StreamTerms,
    private readonly observer: ConnectionsObserver,
  ) {}

  /** The one that takes commands: the latest that has spoken, or else the latest. */
  get current(): Stream | undefined {
    const all = [...this.open];
    return all.findLast(({ hasSpoken }) => hasSpoken) ?? all.at(-1);
  }

  async start(): Promise<void> {
    clearTimeout(this.retry);
    this.retry = undefined;
    try {
      const address = await this.where.locate();
      if (this.isClosed) return;
      if (this.where.listen) this.listen(address);
      else this.calling = new Stream(address, this.terms, this.streamObserver);
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  /** Cuts a long backoff short, for a request that is waiting. */
  hurry(): void {
    if (this.retry) void this.start();
  }

  close(reason: string): void {
    this.isClosed = true;
    clearTimeout(this.retry);
    clearTimeout(this.probation);
    this.listener?.close();
    for (const stream of [this.calling, ...this.open]) stream?.drop(reason);
  }

  private listen(address: Address): void {
    this.listener = new Listener(address, this.where.peer, {
      listening: (port) => {
        this.listeningOn = { ...address, port };
        const advice = /^(127\.|::1$|localhost$)/.test(address.host)
          ? 'Only this computer can reach that address: set host to 0.0.0.0 for a reader on the network'
          : 'Set the reader to be a TCP client of this computer';
        this.observer.disconnected(
          `no reader has connected to ${formatAddress(this.listeningOn)}. ${advice}`,
        );
      },
      accepted: (socket, from) => this.accept(socket, from),
      turnedAway: (host) =>
        this.observer.warn(`a connection from ${host} was turned away, since it is not the peer.`),
      failed: (reason) => this.fail(reason),
    });
  }

  private accept(socket: Socket, from: Address): void {
    if (this.isClosed) {
      socket.destroy();
      return;
    }
    const all = [...this.open];
    if (all.length >= MAX_CONNECTIONS)
      (all.find(({ hasSpoken }) => !hasSpoken) ?? all[0])?.drop(
        `more than ${MAX_CONNECTIONS} connections came`,
      );
    new Stream(from, this.terms, this.streamObserver, socket);
  }

  private fail(reason: string): void {
    if (this.isClosed) return;
    this.hasFailed = true;
    clearTimeout(this.probation);
    this.retry = setTimeout(() => void this.start(), this.backoff.next());
    this.observer.disconnected(reason);
  }

  private admit(stream: Stream): void {
    clearTimeout(this.probation);
    this.open.add(stream);
    this.openedAt = performance.now();
    this.observer.connected();
  }

  private readonly streamObserver: StreamObserver = {
    opened: (stream) => {
      if (this.hasFailed && !this.where.listen)
        this.probation = setTimeout(() => this.admit(stream), Math.min(HANG_UP_MS, this.terms.timeout / 4));
      else this.admit(stream);
    },
    message: (message, stream) => {
      if (!this.open.has(stream)) this.admit(stream);
      this.backoff.reset();
      this.observer.message(message, stream);
    },
    sampled: (bytes) => this.observer.sampled(bytes),
    warn: (text) => this.observer.warn(text),
    lost: (stream, reason) => {
      const wasOpen = this.open.delete(stream);
      if (this.isClosed) return;
      if (!this.where.listen) {
        if (wasOpen && performance.now() - this.openedAt > MAX_BACKOFF_MS) this.backoff.reset();
        this.fail(reason);
      } else if (stream.hasSpoken || this.open.size === 0) {
        // A reader that has restarted calls again before its old connection is found dead. That was a gap too.
        this.observer.disconnected(reason);
        if (this.open.size > 0) this.observer.connected();
      }
    },
  };
}
