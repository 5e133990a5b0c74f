import type { Address } from '../../link/protocol';
import { Handover } from '../../printing/handover';
import type { Reprints } from './reprints';

/** A longer label than any seen so far must fit in. */
const LAG_MARGIN = 3;

const left = new Handover<Pick<Aftermath, 'reprints' | 'mayBeMoving'>>();

/** What earlier jobs have left in the printer, which no question shows. */
export class Aftermath {
  reprints: Reprints = 'asFound';
  /** A label may be under way that neither status nor counter shows yet. It would be credited to the next job. */
  mayBeMoving = false;

  /** The longest that a count has come after the printer said idle. */
  private lagMs?: number;
  private still?: { readonly count: number; readonly since: number };
  private address?: Address;

  constructor(private readonly timeout: number) {}

  /** How long an idle printer's counter must stand before all labels are taken to be out. */
  get settlingMs(): number {
    return this.lagMs === undefined
      ? Math.min(3000, this.timeout / 2)
      : Math.min(LAG_MARGIN * this.lagMs, this.timeout);
  }

  noteLag(ms: number): void {
    this.lagMs = Math.max(this.lagMs ?? 0, ms);
  }

  noteMovement(): void {
    this.mayBeMoving = true;
    this.still = undefined;
  }

  /** Is told the count of a printer that says it is ready and idle. */
  hasSettled(count: number): boolean {
    if (this.still?.count !== count) this.still = { count, since: performance.now() };
    this.mayBeMoving &&= performance.now() - this.still.since < this.settlingMs;
    return !this.mayBeMoving;
  }

  adopt(address: Address): void {
    this.address = address;
    Object.assign(this, left.take(address));
  }

  /** For a client that closes. */
  leave(): void {
    const { address, reprints, mayBeMoving } = this;
    if (address && (mayBeMoving || reprints !== 'asFound')) left.leave(address, { reprints, mayBeMoving });
  }
}
