import { MarklineError, messageOf } from '../../errors';
import { Lane } from '../../link/lane';
import { type ClientOptions, toSettings } from '../../link/options';
import { PlainClient } from '../../link/plain-client';
import { readAccess, SNMP_PORT, type SnmpAccessOptions } from './tables/access';
import { Agent } from './agent';
import { Walk } from './walk';

export type SnmpOptions = ClientOptions & SnmpAccessOptions;

const RETRY_MS = 5000;

/** Any printer, through SNMP. UDP has no connection: it counts as connected while it answers. Its only topic is `connection`. */
export class SnmpClient extends PlainClient {
  private readonly agent: Agent;
  private readonly lane: Lane;
  private readonly heartbeat: number;
  private timer?: NodeJS.Timeout;

  constructor(options: SnmpOptions) {
    const { name, locate, timeout, heartbeat } = toSettings(options, SNMP_PORT);
    super(name);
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
        for (const problem of walk.problems) this.warn(`${problem}; the rest was read`);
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
    this.forgetListeners();
  }

  /** The outcome shows in the state. */
  private check(): void {
    this.walk(() => Promise.resolve()).catch(() => undefined);
  }
}
