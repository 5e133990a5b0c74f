import { setTimeout as sleep } from 'node:timers/promises';
import { notSent } from '../errors';
import { toError } from '../errors/to-error';
import { Lane } from '../link/lane';
import { MAX_QUEUED_REQUESTS, QUEUE_FULL } from '../link/limits';
import { WITHDRAWN } from '../link/request-queue';

/** One request of a group, which ends by itself. */
export interface Request<Input, Output> {
  readonly input: Input;
  readonly resolve: (output: Output) => void;
  readonly reject: (error: Error) => void;
}

const MAX_GROUP = 256;
/** Jobs that are on their way when a deploy comes are stored, for as long as their node can still answer. */
const LATE_MS = 400;

/** Carries out a queue's requests in the order of their arrival. New jobs that arrive together share a transaction. */
export class Desk {
  private readonly lane: Lane;
  private readonly closing = new AbortController();
  private readonly late = new WeakMap<AbortSignal, { isOver: boolean }>();
  private lastGroup?: object;
  private waiting = 0;

  constructor(
    timeout: number,
    private readonly onDone: () => void,
  ) {
    this.lane = new Lane(timeout);
  }

  get signal(): AbortSignal {
    return this.closing.signal;
  }

  run<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    this.lastGroup = undefined;
    return this.lane.run({ signal, kind: 'request', run: work }).finally(this.onDone);
  }

  /** Returns what queues one input. `work` ends each request of a group, or fails for all that are left. */
  grouping<Input, Output>(
    work: (requests: Request<Input, Output>[]) => Promise<void>,
  ): (input: Input, signal?: AbortSignal) => Promise<Output> {
    let open: (Request<Input, Output> & { readonly sender?: { isOver: boolean } })[] = [];
    const begin = (group: typeof open): void => {
      const carryOut = (): Promise<void> => {
        if (this.lastGroup === group) this.lastGroup = undefined;
        for (const { sender, reject } of group) if (sender?.isOver) reject(notSent(WITHDRAWN));
        return work(group.filter(({ sender }) => !sender?.isOver));
      };
      // Later, so that the requests of this turn are all in it.
      const done = this.run(() => new Promise((resolve) => setImmediate(resolve)).then(carryOut));
      this.lastGroup = group;
      done
        .catch((error: unknown) => group.forEach(({ reject }) => reject(toError(error))))
        .finally(() => {
          if (this.lastGroup === group) this.lastGroup = undefined;
          this.waiting -= group.length;
        });
    };
    return (input, signal) =>
      new Promise((resolve, reject) => {
        if (this.waiting >= MAX_QUEUED_REQUESTS) throw notSent(QUEUE_FULL);
        this.waiting++;
        if (this.lastGroup !== open || open.length >= MAX_GROUP) begin((open = []));
        open.push({ input, resolve, reject, sender: signal && this.senderOf(signal) });
      });
  }

  async close(): Promise<void> {
    const idle = this.run(() => Promise.resolve()).catch(() => undefined);
    await Promise.race([idle, sleep(LATE_MS, undefined, { ref: false })]);
    this.closing.abort();
    await this.lane.close();
  }

  private senderOf(signal: AbortSignal): { isOver: boolean } {
    const known = this.late.get(signal);
    if (known) return known;
    const sender = { isOver: signal.aborted };
    signal.addEventListener('abort', () => setTimeout(() => (sender.isOver = true), LATE_MS).unref(), {
      once: true,
    });
    this.late.set(signal, sender);
    return sender;
  }
}
