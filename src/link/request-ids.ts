import { randomInt } from 'node:crypto';

const LAST_ID = 2 ** 31 - 1;

/** Starts at random, so that an answer left over from an earlier connection matches no request. */
export class RequestIds {
  private last = randomInt(1000, 1_000_000);

  next(): string {
    this.last = (this.last % LAST_ID) + 1;
    return String(this.last);
  }
}
