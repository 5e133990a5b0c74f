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
  /** Each head's lifetime count when the track began. */
  heads: v.array(v.number()),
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

/** What a look at the device has shown. */
export interface Verdict {
  readonly settlements: readonly Settlement[];
  /** Absent when nothing is under way, and no track can begin yet. */
  readonly track?: Track;
  /** How many codes the device can take now. */
  readonly room: number;
  /** Why it takes none, where someone should know. */
  readonly obstacle?: string;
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

export function giveUp(track: Track, reason: string): Settlement {
  return { codes: track.pending, state: 'unknown', reason };
}

/** Prints since the track began, by the head that has made the most. */
export function printsSince({ heads }: Track, now: readonly number[]): number {
  if (heads.length === 0 || heads.length !== now.length) return NaN;
  const deltas = now.map((count, head) => count - (heads[head] ?? 0));
  return deltas.some((delta) => delta < 0) ? NaN : Math.max(...deltas);
}
