import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { invalidInput, type MarklineError, notSent } from '../../errors';
import type { ImportOptions } from './options';
import type { ReadReply, ReadRequest } from './worker';

/** The input itself is kept outside the heap. A small young generation keeps the memory down. */
const LIMITS = { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8 };
const OUT_OF_MEMORY =
  'reading it takes more memory than there is for it. Save it as CSV, or import it in parts.';

export const cancelled = (): MarklineError => notSent('the import was cancelled');
const failed = (cause: string): MarklineError => notSent(`the list could not be read (${cause})`);

/** A worker thread that reads one import, one request at a time. */
export class ReaderThread {
  private readonly worker = new Worker(join(__dirname, 'worker.js'), { resourceLimits: LIMITS });
  private waiting?: { resolve: (codes: string[]) => void; reject: (error: MarklineError) => void };
  private failure?: MarklineError;
  private readonly onAbort = (): void => this.fail(cancelled());

  constructor(
    private readonly options: ImportOptions,
    private readonly signal?: AbortSignal,
  ) {
    this.worker.on('message', (reply: ReadReply) => {
      if ('codes' in reply) this.waiting?.resolve(reply.codes);
      else this.fail('refusal' in reply ? invalidInput(reply.refusal) : failed(reply.failure));
    });
    this.worker.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      this.fail(code === 'ERR_WORKER_OUT_OF_MEMORY' ? invalidInput(OUT_OF_MEMORY) : failed(message)),
    );
    this.worker.on('exit', () => this.fail(failed('its thread ended')));
    signal?.addEventListener('abort', this.onAbort);
    if (signal?.aborted) this.onAbort();
  }

  ask(request: ReadRequest): Promise<string[]> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.worker.postMessage([request, this.options], request.kind === 'file' ? [request.bytes] : []);
    });
  }

  async close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.onAbort);
    await this.worker.terminate();
  }

  private fail(error: MarklineError): void {
    this.failure ??= error;
    this.waiting?.reject(this.failure);
    void this.close();
  }
}
