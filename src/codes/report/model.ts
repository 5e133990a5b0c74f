import type { CodeState, Counts } from '../states';
import type { Reject } from '../verdicts';

/** A rejected read, or a code that has not ended as verified. */
export interface Exception {
  readonly subject: 'read' | 'code';
  /** A read's verdict; or a code's state, or `notObserved`. */
  readonly cause: Reject | CodeState | 'notObserved';
  readonly code: string | null;
  /** ISO text. */
  readonly time: string | null;
  readonly reason: string | null;
  readonly station?: string;
  readonly grade?: string | null;
  readonly device?: string | null;
  readonly job?: string | null;
}

export interface Gap {
  readonly station: string;
  readonly from: string;
  /** Null while it lasts. */
  readonly to: string | null;
}

/**
 * imported = free + claimed + printed + voided + unknown; printed = verified + notPassed + notObserved;
 * reads = passed + repeats + all of rejected.
 */
export interface Figures extends Counts {
  readonly imported: number;
  /** Printed codes that were read, and never passed. */
  readonly notPassed: number;
  /** Printed codes that no reader has seen. */
  readonly notObserved: number;
  readonly reads: number;
  readonly passed: number;
  readonly repeats: number;
}

export interface BatchReport extends Figures {
  readonly pool: string;
  /** Null for the whole pool. */
  readonly batch: string | null;
  readonly time: string;
  /** Why the ledger may lack changes, while it is on hold. */
  readonly hold?: string;
  /** Its codes may have gone to simulators. */
  readonly test?: true;
  /** It was a test ledger until then, and is a real one since. */
  readonly testUntil?: string;
  readonly rejected: Record<Reject, number>;
  readonly exceptions: Exception[];
  readonly gaps: Gap[];
  /** The exceptions and gaps that are counted, but not listed. */
  readonly omitted: number;
}
