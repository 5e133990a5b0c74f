import { MAX_WAIT_MS } from '../../../link/options';

const SHORTEST_TICK_MS = 5;
/** After a stall, products beyond this many are skipped rather than printed in one burst. */
const MAX_PRODUCTS_PER_TICK = 1000;
const PRODUCT_PITCH_MM = 500;
/** The speed of a product that comes by a trigger while the conveyor stands. */
const HAND_FED_RATE = 60;

/** Brings products past the sensor at a steady rate. */
export class Conveyor {
  private timer?: NodeJS.Timeout;

  constructor(
    /** Products per minute. */
    public rate: number,
    private readonly onProduct: () => void,
  ) {}

  /** How many ms a product needs for a distance in mm. */
  timeFor(distance: number): number {
    return Math.min((60_000 * distance) / PRODUCT_PITCH_MM / (this.rate || HAND_FED_RATE), MAX_WAIT_MS);
  }

  start(): void {
    this.stop();
    if (this.rate <= 0) return;
    const interval = 60_000 / this.rate;
    const startedAt = performance.now();
    let passed = 0;
    const tick = (): void => {
      const due = Math.round((performance.now() - startedAt) / interval);
      for (let count = Math.min(due - passed, MAX_PRODUCTS_PER_TICK); count > 0; count--) this.onProduct();
      passed = due;
    };
    this.timer = setInterval(tick, Math.max(interval, SHORTEST_TICK_MS));
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  setRate(rate: number, running: boolean): void {
    this.rate = rate;
    if (running) this.start();
  }
}
