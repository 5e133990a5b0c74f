/** One thing that happened on one of a device's connections. Secrets are already masked. */
export interface WireRecord {
  /** Milliseconds since 1970. */
  readonly time: number;
  /** Which of the device's connections: `main`, or a family's own, such as `print` or `ftp`. */
  readonly port: string;
  /** A `heartbeat` says that the next request only checks the link. */
  readonly event: 'open' | 'sent' | 'received' | 'close' | 'heartbeat';
  readonly bytes?: Buffer;
  /** The address of an `open`, the reason of a `close`. */
  readonly note?: string;
}

export const MAIN_PORT = 'main';
/** Stands for a secret in a trace. */
export const MASK = '***';

/** Lets traces watch a client's traffic. It costs nothing while nobody does. */
export class Wire {
  private taps?: Set<(record: WireRecord) => void>;

  get tapped(): boolean {
    return this.taps !== undefined && this.taps.size > 0;
  }

  /** Calls back until the returned function is called. */
  tap(listener: (record: WireRecord) => void): () => void {
    (this.taps ??= new Set()).add(listener);
    return () => this.taps?.delete(listener);
  }

  record(port: string, event: WireRecord['event'], content?: Buffer | string): void {
    if (!this.tapped) return;
    const detail = typeof content === 'string' ? { note: content } : { bytes: content };
    const record = { time: Date.now(), port, event, ...detail };
    for (const listener of this.taps ?? []) listener(record);
  }
}
