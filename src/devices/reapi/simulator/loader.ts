/** Carries out job changes in the order given, each after its own time. */
export class Loader {
  private readonly steps: { ms: number; run: () => void }[] = [];
  private timer?: NodeJS.Timeout;

  get isBusy(): boolean {
    return this.steps.length > 0;
  }

  add(ms: number, run: () => void): void {
    if (ms === 0 && !this.isBusy) run();
    else if (this.steps.push({ ms, run }) === 1) this.schedule();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.steps.length = 0;
  }

  private schedule(): void {
    const [step] = this.steps;
    if (!step) return;
    this.timer = setTimeout(() => {
      this.steps.shift();
      this.schedule();
      step.run();
    }, step.ms);
  }
}
