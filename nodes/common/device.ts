import { invalidInput } from '../../src/errors';
import type { Client } from '../../src/link/client';
import type { DeviceLog } from '../../src/link/log';
import type { Family } from '../../src/family/family';
import type { AnySimulator } from '../../src/family/simulator';

/** A config node, as the flow nodes see it. */
export class Device {
  /** Absent when the settings are wrong. */
  client?: Client;
  /** What is wrong with the settings. */
  problem?: string;
  /** `host:port` of a real device. */
  address?: string;
  /** Present while `simulate` is on. The first call starts the simulator. */
  simulator?: () => Promise<AnySimulator>;
  /** Absent for the device of an open dialog. */
  log?: DeviceLog;

  /** Equal for equal settings and credentials. */
  fingerprint?: string;
  /** The prints that the device has confirmed to a node. */
  confirmedPrints = 0;
  /** The flows' requests that wait for it, or are under way. */
  openRequests = 0;

  private started?: Promise<AnySimulator>;
  private readonly watchers = new Set<() => void>();
  private readonly lastWords = new Set<() => Promise<unknown>>();

  constructor(
    readonly id: string,
    readonly type: string,
    readonly name: string,
    readonly family: Family,
  ) {}

  /** Names the device in errors. */
  get label(): string {
    return this.name || (this.address ?? `${this.simulator ? 'simulated ' : ''}${this.type}`);
  }

  async count<Result>(request: Promise<Result>): Promise<Result> {
    this.openRequests++;
    try {
      return await request;
    } finally {
      this.openRequests--;
    }
  }

  requireClient(): Client {
    return this.clientOf(this.family.Client);
  }

  clientOf<Specific extends Client>(kind: abstract new (...args: never[]) => Specific): Specific {
    if (this.client instanceof kind) return this.client;
    throw invalidInput(`its settings are wrong: ${this.problem ?? 'it is another kind of device.'}`);
  }

  /** Calls back now and at each change of state, until the returned function is called. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    watcher();
    return () => this.watchers.delete(watcher);
  }

  simulateWith(start: () => Promise<AnySimulator>): void {
    this.simulator = () => (this.started ??= start());
  }

  /** Lets the hook finish its work with the device before that closes, until the returned function is called. */
  beforeClose(hook: () => Promise<unknown>): () => void {
    this.lastWords.add(hook);
    return () => this.lastWords.delete(hook);
  }

  async close(): Promise<void> {
    if (this.lastWords.size > 0) await Promise.allSettled(Array.from(this.lastWords, (hook) => hook()));
    await this.client?.close();
    await (await this.started)?.close();
  }

  changed(): void {
    for (const watcher of this.watchers) watcher();
  }
}
