/** What a protocol and the link expect of each other. */
import type { ConnectionOptions } from 'node:tls';

export interface Address {
  readonly host: string;
  readonly port: number;
  /** Present for a connection over TLS. */
  readonly tls?: ConnectionOptions;
}

/** A whole frame whose content made no sense. */
export class Unreadable {
  constructor(
    readonly reason: string,
    /** The request that it seems to answer, where that can still be told. */
    readonly requestId?: string,
  ) {}
}

/** Turns one connection's bytes into messages. */
export interface Reader<Message> {
  /** Throws when the stream cannot be followed any further. */
  read(chunk: Buffer, deliver: (message: Message | Unreadable) => void): void;
  /** The device has closed the socket, which may be what ends a message. */
  end?(deliver: (message: Message | Unreadable) => void): void;
  /** Whether part of a message is waiting for its rest. */
  readonly midMessage: boolean;
}

/** `other`: not for this request. `part`: for it, with more to come. */
export type Verdict<Result> = 'other' | 'part' | { readonly result: Result };

export interface Outgoing {
  readonly bytes: Buffer;
  /** What traces show in place of bytes that hold a secret. */
  readonly shown?: Buffer;
  /** A look-up or subscription that leads up to the user's request: losing it leaves that unsent. */
  readonly preparatory?: boolean;
}

/** One request and its answer. It has no bytes when the device speaks first. */
export interface Exchange<Message, Result> extends Partial<Outgoing> {
  readonly id?: string;
  /** In place of the device's `timeout`, for a request that takes the device longer. */
  readonly timeout?: number;
  /** The answer may be large, so the timeout counts from its latest byte. */
  readonly bulk?: boolean;
  /** The clock has caused it, and no user: traces mark it as they do a heartbeat. */
  readonly routine?: boolean;
  /** Asked at the timeout. An error fails this request alone; without one the connection counts as lost. */
  ifUnanswered?(): Error | undefined;
  /** Sees each message until it gives a result, or throws to fail the request. */
  accept(message: Message): Verdict<Result>;
}

/** A session's handle on its connection. Everything rejects with `ConnectionLost` when that ends. */
export interface Channel<Message> {
  readonly timeout: number;
  /** Part of a message has come, and its rest has not. */
  readonly isReceiving: boolean;
  exchange<Result>(exchange: Exchange<Message, Result>): Promise<Result>;
  /** Writes a request that has no answer. Resolves when the system has taken the bytes. */
  write(request: Outgoing): Promise<void>;
  /** Ends the connection; the link then makes a new one. */
  reset(reason: string): void;
  /** Waits for a condition that incoming messages bring about; false when `ms` pass first. */
  until(condition: () => boolean, ms: number): Promise<boolean>;
}

/** A protocol's state for one connection. */
export interface Session<Message> {
  readonly reader: Reader<Message>;
  /** Each exchange gets a socket of its own, as over HTTP. Such a session has no use for `write`. */
  readonly socketPerRequest?: boolean;
  /** The handshake. */
  open(): Promise<void>;
  /** Brings the device's subscriptions in line with what is wanted. Runs ahead of queued requests. */
  upkeep(): Promise<void>;
  /** A harmless request that the device answers. */
  ping(): Promise<unknown>;
  /** A message that no request claimed. */
  receive(message: Message): void;
  /** Says goodbye when the client closes with no request under way. It gets a short time only. */
  leave?(): Promise<void>;
  /** The connection has ended. */
  closed?(reason: string): void;
}

export interface Protocol<Message, ProtocolSession extends Session<Message>> {
  /** Remedies for a port that refuses the connection, stays silent, or hangs up at once. */
  readonly advice: Readonly<Record<'refused' | 'silent' | 'hungUp', string>>;
  createSession(channel: Channel<Message>): ProtocolSession;
}
