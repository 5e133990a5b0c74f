import { setTimeout as sleep } from 'node:timers/promises';
import { Alarm } from '../link/alarm';

export interface ChoreTiming {
  /** How often it runs by itself, and is tried again after a failure. */
  readonly everyMs: number;
  /** How long it lets further rings gather. */
  readonly gatherMs?: number;
}

/** Work in the background, one round at a time: when it is rung, and now and then. */
export class Chore {
  /** Why the last round has failed. */
  failure?: unknown;
  private readonly alarm = new Alarm();
  private readonly ending = new AbortController();
  private turn: Promise<unknown> = Promise.resolve();
  private next?: Promise<boolean>;

  /** `round` resolves to true if there is more to do at once. */
  constructor(
    private readonly round: () => Promise<boolean>,
    private readonly timing: ChoreTiming,
    private readonly onChange: () => void,
  ) {
    void this.repeat();
  }

  ring(): void {
    this.alarm.ring();
  }

  /** Resolves, after a round that has begun since the call, to whether that went well. */
  now(): Promise<boolean> {
    const next = (this.next ??= this.turn.then(() => this.attempt()));
    this.turn = next;
    return next;
  }

  /** No further round begins by itself. */
  end(): void {
    this.ending.abort();
    this.ring();
  }

  private async attempt(): Promise<boolean> {
    const hadFailed = this.failure !== undefined;
    this.next = undefined;
    try {
      if (await this.round()) this.ring();
      this.failure = undefined;
    } catch (error) {
      this.failure = error;
    }
    if (hadFailed || this.failure !== undefined) this.onChange();
    return this.failure === undefined;
  }

  private async repeat(): Promise<void> {
    const { everyMs, gatherMs = 0 } = this.timing;
    const { signal } = this.ending;
    const rest = (ms: number): Promise<void> => sleep(ms, undefined, { signal }).catch(() => undefined);
    // Its owner is still being put together.
    await rest(0);
    while (!signal.aborted) {
      if (await this.now()) await this.alarm.sleep(everyMs);
      else await rest(Math.min(everyMs, 1000));
      if (gatherMs > 0) await rest(gatherMs);
    }
  }
}
