import { EventEmitter } from 'node:events';
import type { Action, RunArguments, RunOptions } from '../actions/action';
import { ByteBudget } from './byte-budget';
import type { Timing } from './connection';
import { EventHub, type EventListener, type Interest } from './event-hub';
import { Link, type LinkState } from './link';
import type { Address, Channel, Protocol, Session } from './protocol';
import { runAction } from './run-action';
import { Wire } from './wire';

/** What the device last reported of itself, in a few words. */
export interface Condition {
  readonly level: 'ok' | 'warning' | 'error';
  readonly text: string;
}

/** What a session may ask of its client. */
export interface SessionHost {
  readonly events: Pick<EventHub, 'subscribers' | 'publish' | 'forget'>;
  requestUpkeep(): void;
  setCondition(condition: Condition | undefined): void;
  warn(text: string): void;
}

export interface ClientSettings extends Timing {
  /** Names the device in errors and warnings. */
  readonly name: string;
  readonly locate: () => Address | Promise<Address>;
}

export interface ClientEvents {
  /** The link's state has changed. */
  state: [state: LinkState, reason: string | undefined];
  condition: [condition: Condition | undefined];
  /** Something that fails no request but should be known. Each text comes once per connection. */
  warning: [text: string];
}

const MAX_WARNINGS_PER_CONNECTION = 50;

/** What every protocol's client offers: actions, events and the state of its link. */
export abstract class DeviceClient<
  Message,
  ProtocolSession extends Session<Message>,
> extends EventEmitter<ClientEvents> {
  readonly name: string;
  readonly timeout: number;
  /** Known only while the device reports changes, so it is never stale. */
  condition?: Condition;
  /** The bytes of all its connections, for traces. */
  readonly wire = new Wire();
  /** Bounds the bytes in all of its queues together. */
  readonly queueBudget = new ByteBudget();

  private readonly link: Link<Message, ProtocolSession>;
  private readonly hub = new EventHub((text) => this.warn(text));
  private readonly warned = new Set<string>();

  protected constructor(settings: ClientSettings, advice: Protocol<Message, ProtocolSession>['advice']) {
    super();
    this.setMaxListeners(0);
    this.name = settings.name;
    this.timeout = settings.timeout;
    const host: SessionHost = {
      events: this.hub,
      requestUpkeep: () => this.link.requestUpkeep(),
      setCondition: (condition) => this.setCondition(condition),
      warn: (text) => this.warn(text),
    };
    this.link = new Link(
      settings.locate,
      settings,
      { advice, createSession: (channel) => this.createSession(channel, host) },
      { stateChanged: () => this.onStateChanged(), upkept: () => this.hub.announce('connected') },
      this.wire,
    );
  }

  protected abstract createSession(channel: Channel<Message>, host: SessionHost): ProtocolSession;

  get state(): LinkState {
    return this.link.state;
  }

  /** Why the link is down, with the remedy. */
  get reason(): string | undefined {
    return this.link.reason;
  }

  /** The number of requests that are waiting for their turn. */
  get queued(): number {
    return this.link.queued;
  }

  /** Starts connecting. The first action or subscription does this by itself. */
  connect(): void {
    this.link.connect();
  }

  /** Resolves once `state` rests on a fresh attempt to connect, or after `ms`. */
  attemptNow(ms: number): Promise<void> {
    return this.link.attemptNow(ms);
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<this, Input, Output>, 'invoke' | 'example'>,
    ...given: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return runAction<this, Input, Output>(this, action, ...given);
  }

  /** Queues work that has the connection to itself. Actions are built on this. */
  enqueue<Result>(
    work: (session: ProtocolSession) => Promise<Result>,
    { signal }: RunOptions = {},
  ): Promise<Result> {
    return this.link.run(work, signal);
  }

  /** Listens to events until the returned function is called. */
  subscribe(interest: Interest, listener: EventListener): () => void {
    const remove = this.hub.add(interest, listener);
    this.link.requestUpkeep();
    this.link.connect();
    queueMicrotask(() => {
      if (this.state === 'disconnected') this.hub.announce('disconnected', this.reason);
    });
    return () => {
      remove();
      this.link.requestUpkeep();
    };
  }

  /** Resolves within a second, and leaves no socket, timer or listener. */
  async close(): Promise<void> {
    await this.link.close();
    this.hub.clear();
    this.removeAllListeners();
  }

  private onStateChanged(): void {
    const { state, reason } = this;
    if (state !== 'connected') this.condition = undefined;
    if (state === 'disconnected') this.warned.clear();
    this.emit('state', state, reason);
    if (state === 'disconnected' || state === 'closed') this.hub.announce('disconnected', reason);
  }

  private setCondition(condition: Condition | undefined): void {
    if (condition?.text === this.condition?.text) return;
    this.condition = condition;
    this.emit('condition', condition);
  }

  protected warn(text: string): void {
    if (this.warned.has(text) || this.warned.size >= MAX_WARNINGS_PER_CONNECTION) return;
    this.warned.add(text);
    this.emit('warning', `${this.name}: ${text}`);
  }
}
