import * as v from 'valibot';
import type { SettledState } from '../states';

const trackSchema = v.object({
  serialNumber: v.nullable(v.string()),
  job: v.string(),
  kind: v.picklist(['buffer', 'variable']),
  /** The claimed codes, in the order in which they go to the device. */
  pending: v.array(v.string()),
  /** How many of them the device is known to have taken. */
  confirmed: v.number(),
  /** The device's counts before the first pending code. For a variable, `printed` counts from `heads`. */
  printed: v.number(),
  expired: v.number(),
  /** Each head's lifetime count at some moment, and a buffer's `printed` at the same one. Format 1 lacks the latter. */
  heads: v.array(v.number()),
  printedAtHeads: v.optional(v.number()),
  /** Codes voided because they had not arrived. They might yet. */
  lost: v.array(v.string()),
  /** The code that a variable was given last. */
  last: v.optional(v.string()),
});

/** What a feeder has under way on one loaded job. It is stored with each claim, so it is a stored format. */
export type Track = Readonly<v.InferOutput<typeof trackSchema>>;

export function readTrack(stored: string | null): Track | undefined {
  return stored === null ? undefined : v.parse(trackSchema, JSON.parse(stored));
}

export interface Settlement {
  readonly codes: readonly string[];
  readonly state: SettledState;
  readonly reason?: string;
}

/** Values in the field that this track did not put there. */
export interface ForeignValues {
  readonly values: readonly string[];
  /** `fed`: something has fed them. `standing`: a variable had it when we came, so it may be the label's own. */
  readonly origin: 'fed' | 'standing' | 'other';
}

/** What a look at the device has shown. */
export interface Verdict {
  readonly settlements: readonly Settlement[];
  /** Absent when nothing is under way, and no track can begin yet. */
  readonly track?: Track;
  /** How many codes the device can take now. */
  readonly room: number;
  /** Why it takes none, where someone should know. */
  readonly obstacle?: string;
  /** The obstacle in full, or why codes could not be called printed. */
  readonly explanation?: string;
  readonly foreign?: ForeignValues;
  /** The device has marked several products with one code. */
  readonly repeated?: boolean;
  /** It might, since the code in its field has been used. */
  readonly exposed?: boolean;
  /** The job is stopped, so a look after sending is proof until it starts. */
  readonly atRest?: boolean;
  /** There is more to see at once. */
  readonly again?: boolean;
}

export const NOT_ARRIVED = 'it never reached the device';
export const JOB_CHANGED = 'the job was changed before it was printed';
export const ABORTED = 'its print was aborted';
export const OVERWRITTEN = 'something else wrote to its field';
export const UNCOUNTED = "the heads' lifetime counters did not count its print";

/** How long a print may take to be counted. */
export const COUNTING_MS = 500;

export function giveUp(track: Track, reason: string): Settlement {
  return { codes: track.pending, state: 'unknown', reason };
}

/** What to tell a person when codes have become unknown for a reason that may last. */
export function explain(settlements: readonly Settlement[]): string | undefined {
  const has = (wanted: string): boolean =>
    settlements.some(({ codes, reason }) => reason === wanted && codes.length > 0);
  if (has(OVERWRITTEN))
    return 'the field did not hold the code that was sent, so that code is unknown. Nothing else may write to the field.';
  return has(UNCOUNTED)
    ? "the device's lifetime counters did not count some prints, so their codes are unknown. Check those products."
    : undefined;
}

/** Each head's prints since the track's `heads`. None, if the two readings cannot be compared. */
export function printsByHead({ heads }: Track, now: readonly number[]): number[] {
  const prints = heads.length === now.length ? now.map((count, head) => count - (heads[head] ?? 0)) : [];
  return prints.some((count) => count < 0) ? [] : prints;
}

/** By the head that has made the most; NaN if that cannot be told. */
export function printsSince(track: Track, now: readonly number[]): number {
  const prints = printsByHead(track, now);
  return prints.length > 0 ? Math.max(...prints) : NaN;
}

/** Such a device can neither confirm nor contradict a print by them. */
export function lacksLifetimeCounters({ heads }: Track, now: readonly number[]): boolean {
  return heads.length === 0 && now.length === 0;
}
