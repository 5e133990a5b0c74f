import { isIP } from 'node:net';
import * as v from 'valibot';
import type { Action, InputOf, RunArguments, RunOptions } from '../../actions/action';
import { check } from '../../actions/check';
import { flag, wholeNumber, withControl } from '../../actions/fields';
import { LOOPBACK } from '../../family/simulator';
import { Lane } from '../../link/lane';
import type { LinkState } from '../../link/link';
import { type ClientOptions, MAX_WAIT_MS, toSettings } from '../../link/options';
import { PlainClient } from '../../link/plain-client';
import { CLOSED } from '../../link/request-queue';
import { runAction } from '../../link/run-action';
import { Caller } from './caller';
import type { Connections, ConnectionsObserver } from './connections';
import { Listener } from './listener';
import type { Message } from './messages';
import { copyOf } from './results';
import type { Stream } from './stream';
import { type Format, type FormatOptions, readFormat } from './tables/format';
import { PRESETS } from './tables/presets';

export const listenFields = {
  listen: v.optional(flag, false),
  peer: v.optional(
    withControl(
      v.pipe(
        v.string('must be text'),
        v.trim(),
        v.check((text) => isIP(text) !== 0, 'must be an IP address'),
      ),
      { kind: 'text' },
    ),
  ),
};
export const silenceField = v.optional(wholeNumber(0, MAX_WAIT_MS), 0);
const linkFields = { ...listenFields, silence: silenceField };

/** With `listen`, `host` is this computer's address, and loopback by default. */
export type ReaderOptions = ClientOptions & FormatOptions & InputOf<typeof linkFields>;

/** Told of each message, and with none of a change of the state. */
type Watcher = (message?: Message, stream?: Stream) => void;

/** A fixed code reader. It sends its results unasked, and nothing tells what it sent while nobody listened. */
export class ReaderClient extends PlainClient {
  readonly format: Format;
  readonly timeout: number;
  readonly connections: Connections;
  readonly listens: boolean;
  /** The latest bytes that were more than a heartbeat or a reply. */
  sample?: { readonly bytes: Buffer; readonly time: number };
  /** When the reader last sent a frame on this connection, which alone shows that it is one. */
  heardAt?: number;
  /** Up to when a result may still come for a trigger that has given up, by `performance.now()`. */
  owedUntil = 0;

  private readonly lane: Lane;
  private readonly watchers = new Set<Watcher>();

  constructor(options: ReaderOptions) {
    const format = readFormat(options);
    const { listen, peer, silence } = check(v.object(linkFields), options);
    const host = listen && !options.host?.trim() ? LOOPBACK : options.host;
    const { name, locate, timeout, heartbeat } = toSettings(
      { ...options, host },
      PRESETS[format.preset].port,
    );
    super(name);
    this.format = format;
    this.timeout = timeout;
    this.listens = listen && !options.locate;
    this.lane = new Lane(timeout);
    const terms = { format, wire: this.wire, timeout, heartbeat, silence, habits: { endsFrames: false } };
    const observer: ConnectionsObserver = {
      connected: () => this.enter('connected'),
      disconnected: (reason) => this.enter('disconnected', reason),
      message: (message, stream) => this.hear(message, stream),
      sampled: (bytes) => {
        this.sample = { bytes, time: Date.now() };
        this.notify();
      },
      warn: (text) => this.warn(text),
    };
    this.connections = this.listens
      ? new Listener(locate, terms, observer, peer)
      : new Caller(locate, terms, observer);
  }

  get queued(): number {
    return this.lane.length;
  }

  /** Starts connecting or listening. The first action or subscription does this by itself. */
  connect(): void {
    if (this.state !== 'idle') return;
    this.enter('connecting');
    void this.connections.start();
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<this, Input, Output>, 'invoke' | 'example'>,
    ...given: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return runAction<this, Input, Output>(this, action, ...given);
  }

  /** Queues work, one at a time. Its signal aborts when the sender or the client closes. */
  enqueue<Result>(
    work: (signal: AbortSignal) => Promise<Result>,
    { signal }: RunOptions = {},
  ): Promise<Result> {
    this.connect();
    return this.lane.run({ signal, kind: 'trigger', run: work });
  }

  /** Resolves to what `look` finds, now or at any news; to nothing when `ms` pass or the signal aborts first. */
  until<Found>(
    look: (message?: Message, stream?: Stream) => Found | undefined,
    ms: number,
    signal?: AbortSignal,
  ): Promise<Found | undefined> {
    return new Promise((resolve) => {
      const finish = (found?: Found): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        this.watchers.delete(watcher);
        resolve(found);
      };
      const giveUp = (): void => finish();
      const watcher: Watcher = (message, stream) => {
        const found = look(message, stream);
        if (found !== undefined || signal?.aborted || this.state === 'closed') finish(found);
      };
      const timer = setTimeout(giveUp, ms);
      signal?.addEventListener('abort', giveUp);
      this.watchers.add(watcher);
      watcher();
    });
  }

  async close(): Promise<void> {
    await this.lane.close();
    this.connections.close(CLOSED);
    this.hub.announce('disconnected');
    this.enter('closed');
    this.forgetListeners();
  }

  protected override enter(state: LinkState, reason?: string): void {
    if (state !== 'connected') this.heardAt = undefined;
    if (state === 'disconnected' && this.state === 'connected' && !this.listens) this.warned.clear();
    super.enter(state, reason);
    this.notify();
  }

  private hear(message: Message, stream: Stream): void {
    if (message.kind !== 'stray') this.heardAt = Date.now();
    if (message.kind === 'results') this.owedUntil = 0;
    this.notify(message, stream);
    if (message.kind !== 'results') return;
    for (const result of message.results)
      this.hub.publish({ topic: result.code === null ? 'noRead' : 'read', payload: copyOf(result) });
  }

  private notify(message?: Message, stream?: Stream): void {
    for (const watcher of [...this.watchers]) watcher(message, stream);
  }
}
