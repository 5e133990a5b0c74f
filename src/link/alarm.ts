/** Lets a loop sleep until it is rung, or a time has passed. A ring that comes early is kept. */
export class Alarm {
  private hasRung = false;
  private wake?: () => void;

  ring(): void {
    this.hasRung = true;
    this.wake?.();
  }

  async sleep(ms: number): Promise<void> {
    if (!this.hasRung) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), ms)));
      clearTimeout(timer);
    }
    this.hasRung = false;
  }
}
