/** All of a simulated printer's timers, which a power cut ends. */
export class Timers {
  private readonly running = new Set<NodeJS.Timeout>();

  /** At once for 0 ms. */
  after(ms: number, then: () => void): void {
    if (ms === 0) {
      then();
      return;
    }
    const timer = setTimeout(() => {
      this.running.delete(timer);
      then();
    }, ms);
    this.running.add(timer);
  }

  clear(): void {
    for (const timer of this.running) clearTimeout(timer);
    this.running.clear();
  }
}
