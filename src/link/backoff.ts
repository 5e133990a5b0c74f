const FIRST_DELAY_MS = 100;
export const MAX_BACKOFF_MS = 5000;

/** Doubling delays up to a cap. The jitter keeps a fleet from reconnecting in step. */
export class Backoff {
  private ceiling = FIRST_DELAY_MS;

  constructor(private readonly random: () => number = Math.random) {}

  next(): number {
    const delay = this.ceiling * (0.5 + this.random() / 2);
    this.ceiling = Math.min(2 * this.ceiling, MAX_BACKOFF_MS);
    return delay;
  }

  reset(): void {
    this.ceiling = FIRST_DELAY_MS;
  }
}
