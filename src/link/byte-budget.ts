import type { Budget, Share } from '../actions/action';
import { notSent } from '../errors';
import { MAX_QUEUED_BYTES, UNCOUNTED_BYTES } from './limits';

const inMebibytes = (bytes: number): string => `${Number((bytes / 2 ** 20).toPrecision(4))} MiB`;

/**
 * Bounds the bytes of the requests that wait or are under way. A request that is alone always fits, so its own
 * limit decides. So does a tiny one: a full queue must not keep out the request that cancels or stops.
 */
export class ByteBudget implements Budget {
  private taken = 0;

  constructor(private readonly limit = MAX_QUEUED_BYTES) {}

  get used(): number {
    return this.taken;
  }

  /** Holds `bytes` until the work ends in any way. Fails with `NOT_SENT`, and starts nothing, if they do not fit. */
  async hold<Result>(bytes: number, work: (share: Share) => Result | Promise<Result>): Promise<Result> {
    let held = 0;
    let hasEnded = false;
    const growTo = (size: number): void => {
      const wanted = Math.min(size, this.limit);
      if (hasEnded || wanted <= Math.max(held, UNCOUNTED_BYTES)) return;
      const others = this.taken - held;
      if (others + wanted > this.limit) throw this.full(others, wanted);
      this.taken = others + (held = wanted);
    };
    growTo(bytes);
    try {
      return await work({ growTo });
    } finally {
      hasEnded = true;
      this.taken -= held;
    }
  }

  private full(others: number, wanted: number): Error {
    return notSent(
      `the queue is full: ${inMebibytes(others)} are waiting, this needs ${inMebibytes(wanted)}, ` +
        `and the limit is ${inMebibytes(this.limit)}. Send more slowly`,
    );
  }
}
