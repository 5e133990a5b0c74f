import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { invalidInput, MarklineError, notSent } from '../../errors';
import { toError } from '../../errors/to-error';
import { CLOSED, WITHDRAWN } from '../request-queue';
import { giveWay } from '../slices';
import { batchesOf } from './pieces';
import type { Order, Reply } from './serve';

export interface ThreadLimits {
  readonly heapMiB: number;
  /** How long one job may take. */
  readonly jobMs: number;
}

const SMALLER = 'Make it smaller, or split it.';

/** One worker thread, with one job at a time. Only a job's timer keeps the process alive, never the thread. */
export class Thread<Settings, Result> {
  hasEnded = false;
  readonly exited: Promise<void>;
  private readonly worker: Worker;
  private job?: { resolve(result: Result): void; reject(error: Error): void };

  constructor(
    file: string,
    private readonly limits: ThreadLimits,
  ) {
    this.worker = new Worker(file, { resourceLimits: { maxOldGenerationSizeMb: limits.heapMiB } });
    this.worker.on('message', (reply: Reply<Result>) => this.onReply(reply));
    this.worker.on('error', (error) => this.end(this.explain(toError(error))));
    this.exited = new Promise((resolve) => {
      this.worker.on('exit', (code) => {
        this.end(this.explain(new Error(`exit code ${code}`)));
        resolve();
      });
    });
    this.worker.unref();
  }

  /** Work cannot be interrupted, so a withdrawn job ends the thread. */
  async run(content: unknown, settings: Settings, signal: AbortSignal): Promise<Result> {
    const { jobMs } = this.limits;
    const withdraw = (): void => this.end(notSent(WITHDRAWN));
    const giveUp = (): void =>
      this.end(invalidInput(`preparing the job took more than ${jobMs / 1000} s. ${SMALLER}`));
    const timer = setTimeout(giveUp, jobMs);
    signal.addEventListener('abort', withdraw);
    try {
      return await new Promise((resolve, reject) => {
        this.job = { resolve, reject };
        this.handOver(content, settings).catch((error: unknown) => this.end(toError(error)));
      });
    } finally {
      this.job = undefined;
      clearTimeout(timer);
      signal.removeEventListener('abort', withdraw);
    }
  }

  end(reason: Error = notSent(CLOSED)): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.job?.reject(reason);
    void this.worker.terminate();
  }

  private async handOver(content: unknown, settings: Settings): Promise<void> {
    const post = (order: Order<Settings>, moved?: ArrayBuffer[]): void =>
      this.worker.postMessage(order, moved);
    // This turn may have weighed the content and started the thread already.
    await nextTurn();
    for (const pieces of batchesOf(content)) {
      post(
        { pieces },
        pieces.flatMap((piece) => (piece.kind === 'bytes' ? piece.bytes.buffer : [])),
      );
      await giveWay();
      if (this.hasEnded) return;
    }
    post({ settings });
  }

  private onReply(reply: Reply<Result>): void {
    if ('result' in reply) this.job?.resolve(reply.result);
    else
      this.job?.reject(reply.code ? new MarklineError(reply.code, reply.failure) : new Error(reply.failure));
  }

  /** Sending it again would not help a job that is too large. */
  private explain(error: Error): Error {
    return 'code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY'
      ? invalidInput(`preparing the job needs more than ${this.limits.heapMiB} MiB of memory. ${SMALLER}`)
      : threadFailed(error);
  }
}

export function threadFailed(error: Error): Error {
  return notSent(`the thread that prepares the job has failed (${error.message})`);
}
