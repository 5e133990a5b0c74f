import { EventEmitter } from 'node:events';
import { MarklineError, messageOf } from '../../errors';
import type { ClientEvents } from '../../link/device-client';
import { EventHub, type EventListener, type Interest } from '../../link/event-hub';
import { Lane } from '../../link/lane';
import type { LinkState } from '../../link/link';
import { type ClientOptions, toSettings } from '../../link/options';
import { Wire } from '../../link/wire';
import { readAccess, SNMP_PORT, type SnmpAccessOptions } from './tables/access';
import { Agent } from './agent';
import { Walk } from './walk';

export type SnmpOptions = ClientOptions & SnmpAccessOptions;

const RETRY_MS = 5000;

/** Any printer, through SNMP. UDP has no connection: it counts as connected while it answers. */
export class SnmpClient extends EventEmitter<ClientEvents> {
  readonly name: string;
  readonly wire = new Wire();
  state: LinkState = 'idle';
  reason?: string;
  private readonly agent: Agent;
  private readonly lane: Lane;
  private readonly hub = new EventHub((text) => this.emit('warning', text));
  private readonly heartbeat: number;
  private readonly warned = new Set<string>();
  private timer?: NodeJS.Timeout;

  constructor(options: SnmpOptions) {
    super();
    this.setMaxListeners(0);
    const { name, locate, timeout, heartbeat } = toSettings(options, SNMP_PORT);
    this.name = name;
    this.heartbeat = heartbeat;
    this.agent = new Agent(locate, readAccess(options), timeout, this.wire);
    this.lane = new Lane(timeout / 2);
  }

  get queued(): number {
    return this.lane.length;
  }

  connect(): void {
    if (this.state === 'idle') this.check();
  }

  /** It has only the topic `connection`. */
  subscribe(interest: Interest, listener: EventListener): () => void {
    const remove = this.hub.add(interest, listener);
    this.connect();
    queueMicrotask(() => this.announce());
    return remove;
  }

  /** Queues work that reads subtrees. It fails with `NOT_SENT` if the agent does not answer. */
  walk<Result>(
    work: (walk: Walk, version: string) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    if (this.state === 'idle') this.enter('connecting');
    const run = async (): Promise<Result> => {
      clearTimeout(this.timer);
      try {
        const version = await this.agent.greet();
        this.enter('connected');
        const walk = new Walk(this.agent.step);
        const result = await work(walk, version);
        for (const problem of walk.problems) this.warn(`${this.name}: ${problem}; the rest was read`);
        return result;
      } catch (error) {
        if (error instanceof MarklineError || this.state === 'connecting')
          this.enter('disconnected', messageOf(error));
        throw error;
      } finally {
        const pause =
          this.state === 'connected' ? this.heartbeat : Math.min(this.heartbeat || RETRY_MS, RETRY_MS);
        if (pause > 0 && this.state !== 'closed') this.timer = setTimeout(() => this.check(), pause);
      }
    };
    return this.lane.run({ signal, kind: 'walk', run });
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.enter('closed');
    this.agent.close();
    await this.lane.close();
    this.hub.clear();
    this.removeAllListeners();
  }

  /** The outcome shows in the state. */
  private check(): void {
    this.walk(() => Promise.resolve()).catch(() => undefined);
  }

  private enter(state: LinkState, reason?: string): void {
    if (this.state === 'closed') return;
    this.reason = reason;
    if (state === this.state) return;
    this.state = state;
    this.emit('state', state, reason);
    this.announce();
  }

  private announce(): void {
    if (this.state === 'connected' || this.state === 'disconnected')
      this.hub.announce(this.state, this.reason);
  }

  private warn(text: string): void {
    if (!this.warned.has(text)) this.emit('warning', text);
    this.warned.add(text);
  }
}
