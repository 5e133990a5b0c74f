import { Backoff } from '../../link/backoff';
import { MAX_WAIT_MS } from '../../link/options';

/** Each beat is a connection of its own. Beyond this many printers, they share what that costs. */
export const PRINTERS_AT_FULL_RATE = 50;
/** An unanswered question holds the port, so a silent printer is left to other senders for most of the time. */
const AFTER_SILENCE = 2.5;

const beating = new Set<Heartbeat>();

/** When an idle printer is asked next. */
export class Heartbeat {
  private readonly backoff = new Backoff();
  private timer?: NodeJS.Timeout;
  private hasEnded = false;

  /** `interval` is 0 for none. A printer that does not answer is asked all the same. */
  constructor(
    private readonly interval: number,
    private readonly silenceMs: number,
    private readonly beat: () => void,
  ) {}

  plan(last: 'answered' | 'silent' | 'unreachable'): void {
    this.suspend();
    if (this.hasEnded) return;
    beating.add(this);
    if (last === 'answered') this.backoff.reset();
    const ms =
      last === 'answered'
        ? this.interval
        : last === 'silent'
          ? AFTER_SILENCE * this.silenceMs
          : this.backoff.next();
    if (ms > 0)
      this.timer = setTimeout(
        this.beat,
        Math.min(ms * Math.max(1, beating.size / PRINTERS_AT_FULL_RATE), MAX_WAIT_MS),
      );
  }

  suspend(): void {
    clearTimeout(this.timer);
  }

  end(): void {
    this.hasEnded = true;
    this.suspend();
    beating.delete(this);
  }
}
