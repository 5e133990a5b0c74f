import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { outcomeUnknown } from '../../src/errors';
import { toError } from '../../src/errors/to-error';
import { withinGrace } from '../../src/link/grace';

/** Neither may throw. */
export interface Ending {
  succeeded(result: unknown): void;
  failed(error: Error): void;
}

/** Sees to it that each of a node's messages ends exactly once, and before the node is gone. */
export class PendingMessages {
  private readonly closing = new AbortController();
  private readonly open = new Set<Ending>();
  private onEmpty?: () => void;

  constructor() {
    // Each message under way may listen.
    setMaxListeners(0, this.closing.signal);
  }

  /** Aborts when the node closes, which withdraws the requests that are still waiting. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  track(work: Promise<unknown>, ending: Ending): void {
    this.open.add(ending);
    work.then(
      (result) => this.end(ending, () => ending.succeeded(result)),
      (error: unknown) => this.end(ending, () => ending.failed(toError(error))),
    );
  }

  async close(): Promise<void> {
    this.closing.abort();
    // Messages that are already on a wire to this node arrive first. Later, Node-RED would drop them unseen.
    await nextTurn();
    if (this.open.size > 0) await withinGrace(new Promise<void>((resolve) => (this.onEmpty = resolve)));
    const error = outcomeUnknown('the node was closed or redeployed while the request was under way');
    for (const ending of this.open) this.end(ending, () => ending.failed(error));
  }

  private end(ending: Ending, finish: () => void): void {
    if (!this.open.delete(ending)) return;
    finish();
    if (this.open.size === 0) this.onEmpty?.();
  }
}
