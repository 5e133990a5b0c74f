/** After a stalled event loop timers run before input. This one lets what is already here be read first. */
export class AnswerTimer {
  private readonly timer: NodeJS.Timeout;
  private expiry?: NodeJS.Immediate;

  constructor(ms: number, onTimeout: () => void) {
    this.timer = setTimeout(() => (this.expiry = setImmediate(onTimeout)), ms);
  }

  restart(): void {
    clearImmediate(this.expiry);
    this.timer.refresh();
  }

  stop(): void {
    clearImmediate(this.expiry);
    clearTimeout(this.timer);
  }

  unref(): this {
    this.timer.unref();
    return this;
  }
}
