import { toError } from '../../errors/to-error';
import { THREAD_LIMITS } from '../limits';
import { type Queued, RequestQueue } from '../request-queue';
import { Thread, threadFailed, type ThreadLimits } from './thread';

export interface PoolLimits extends ThreadLimits {
  readonly threads: number;
  /** How long a thread is kept without work. */
  readonly idleMs: number;
}

interface Entry<Settings, Result> extends Queued {
  start(thread: Thread<Settings, Result>): Promise<void>;
}

/**
 * Prepares jobs away from the event loop, for all the clients of a family. `file` calls `serve`. Threads start when
 * they are needed, and end when they are idle or their last user leaves.
 */
export class ThreadPool<Settings, Result> {
  private readonly queue = new RequestQueue<Entry<Settings, Result>>();
  /** Until it has exited, a thread holds its memory and counts. */
  private readonly threads = new Set<Thread<Settings, Result>>();
  private readonly idle = new Map<Thread<Settings, Result>, NodeJS.Timeout>();
  private readonly users = new Set<object>();

  constructor(
    private readonly file: string,
    private readonly limits: PoolLimits = THREAD_LIMITS,
  ) {}

  get size(): number {
    return this.threads.size;
  }

  /** `content` is the user's, of any size and shape. `settings` are small and plain. */
  run(user: object, content: unknown, settings: Settings, signal: AbortSignal): Promise<Result> {
    if (!signal.aborted) this.users.add(user);
    return new Promise((resolve, reject) => {
      const start: Entry<Settings, Result>['start'] = (thread) =>
        thread.run(content, settings, signal).then(resolve, reject);
      this.queue.push({ signal, fail: reject, start });
      this.pump();
    });
  }

  /** For a user whose jobs have ended or been withdrawn. */
  async leave(user: object): Promise<void> {
    if (!this.users.delete(user) || this.users.size > 0) return;
    for (const thread of this.threads) thread.end();
    await Promise.all([...this.threads].map(({ exited }) => exited));
  }

  private pump(): void {
    while (this.queue.length > 0) {
      const free = [...this.idle.keys()].find(({ hasEnded }) => !hasEnded);
      if (!free && this.threads.size >= this.limits.threads) return;
      const entry = this.queue.shift();
      try {
        const thread = free ?? this.spawn();
        this.wake(thread);
        void entry?.start(thread).then(() => this.rest(thread));
      } catch (error) {
        entry?.fail(threadFailed(toError(error)));
      }
    }
  }

  private spawn(): Thread<Settings, Result> {
    const thread = new Thread<Settings, Result>(this.file, this.limits);
    this.threads.add(thread);
    void thread.exited.then(() => {
      this.wake(thread);
      this.threads.delete(thread);
      this.pump();
    });
    return thread;
  }

  private rest(thread: Thread<Settings, Result>): void {
    if (thread.hasEnded) return;
    this.idle.set(thread, setTimeout(() => thread.end(), this.limits.idleMs).unref());
    this.pump();
  }

  private wake(thread: Thread<Settings, Result>): void {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
  }
}
