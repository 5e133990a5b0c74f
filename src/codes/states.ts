export const CODE_STATES = ['free', 'claimed', 'printed', 'voided', 'unknown'] as const;
export type CodeState = (typeof CODE_STATES)[number];
/** `verified` is no state: it counts the printed codes that have passed a reader. */
export const COUNTED = [...CODE_STATES, 'verified'] as const;
export type Counts = Record<(typeof COUNTED)[number], number>;

/** What readers have made of a code: never read, read but never passed, or passed. It is a stored format. */
export const SEEN = { never: 0, rejected: 1, passed: 2 } as const;

/** Where a code can be settled, and from where. Nothing leads back to `free`. */
export const SETTLED_FROM: Readonly<Record<'printed' | 'voided' | 'unknown', readonly CodeState[]>> = {
  printed: ['claimed', 'unknown'],
  voided: ['free', 'claimed', 'printed', 'unknown'],
  unknown: ['claimed'],
};
export type SettledState = keyof typeof SETTLED_FROM;

/** How the holder of a print queue's claim begins. It is a stored format. */
export const QUEUE_CLAIM = 'queue ';

/** What the history keeps of a change, beside its time. */
export interface Circumstances {
  readonly device?: string | null;
  readonly job?: string | null;
  readonly reason?: string | null;
}

export interface HistoryEntry extends Required<Circumstances> {
  readonly state: CodeState;
  /** ISO text. */
  readonly time: string;
}

export interface CodeRecord {
  readonly code: string;
  readonly state: CodeState;
  /** If its import named one. */
  readonly batch?: string;
  /** Oldest first. */
  readonly history: HistoryEntry[];
  /** Present if it is printed, and has passed a reader. */
  readonly verified?: true;
}

export function noCounts(): Counts {
  return { free: 0, claimed: 0, printed: 0, voided: 0, unknown: 0, verified: 0 };
}

export function totalOf(counts: Counts): number {
  return CODE_STATES.reduce((sum, state) => sum + counts[state], 0);
}

export function toState(stored: unknown): CodeState {
  return CODE_STATES.find((state) => state === stored) ?? 'unknown';
}

/** A code's latest change, with the latest device and job that were named: a person who settles it names none. */
export function latestOf({ history }: CodeRecord): Partial<HistoryEntry> {
  const named = (key: 'device' | 'job'): string | null =>
    history.findLast((entry) => entry[key] !== null)?.[key] ?? null;
  return { ...history.at(-1), device: named('device'), job: named('job') };
}
