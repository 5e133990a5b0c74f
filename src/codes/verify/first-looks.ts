/**
 * The first reads that one verifier has just made itself. The ledger cannot tell them: its times come from a clock that
 * may be set back, and a copy of the gateway has the same name in it.
 */
import type { Scan } from './scans';

export interface Arrival {
  readonly time: number;
  /** By a clock that is never set. */
  readonly since: number;
}

export interface Sighting {
  readonly scan: Scan;
  /** One object for all codes of a read, which may have come long before the ledger is asked. */
  readonly arrival: Arrival;
}

/** A code that is forgotten early is a duplicate. */
const MAX_KEPT = 100_000;

export class FirstLooks {
  /** Oldest first. */
  private readonly bySeq = new Map<number, Sighting>();

  get(seq: number): Sighting | undefined {
    return this.bySeq.get(seq);
  }

  note(seq: number, sighting: Sighting): void {
    this.bySeq.delete(seq);
    this.bySeq.set(seq, sighting);
  }

  forgetBefore(since: number): void {
    for (const [seq, { arrival }] of this.bySeq) {
      if (arrival.since >= since && this.bySeq.size <= MAX_KEPT) return;
      this.bySeq.delete(seq);
    }
  }
}
