/** What a content buffer's state proves of the codes that were sent to it. docs/codes.md has these rules as a table. */
import type { BufferCounters } from './field';
import {
  ABORTED,
  giveUp,
  lacksLifetimeCounters,
  NOT_ARRIVED,
  printsByHead,
  printsSince,
  type Settlement,
  type Track,
  UNCOUNTED,
} from './track';

/** The line runs on between requests, so the values are read between two readings of the job's counters. */
export interface BufferReading {
  readonly before: BufferCounters;
  readonly values: readonly string[];
  readonly after: BufferCounters;
  /** The lifetime counters, read last. */
  readonly heads: readonly number[];
}

/** What is known of the time since the track was last judged. */
export interface Meanwhile {
  /** Nobody was listening, so the job may have been loaded again, and have printed other values. */
  readonly wasUnwatched: boolean;
  readonly wasOverwritten: boolean;
  readonly wasAborted: boolean;
  /** The lifetime counters may still catch up with the first pending code. */
  readonly mayBeCounting: boolean;
}

export interface Judgement {
  readonly settlements: Settlement[];
  /** Absent when the device's state cannot have come from this track. */
  readonly track?: Track;
  /** A print that is still being counted would change it. */
  readonly provisional?: boolean;
  /** How many pending codes have left the buffer, and wait for the lifetime counters. */
  readonly awaited?: number;
}

/** The reading, counted in pending codes from the first. */
interface Progress {
  readonly printed: number;
  readonly expired: number;
  /** Those ahead of the first value in the buffer. */
  readonly gone: number;
  /** Those, and the values in the buffer. */
  readonly arrived: number;
}

/** A value that is being printed may have left the buffer without being counted yet. */
const IN_PRINT = 1;

function progressOf(track: Track, { values, after }: BufferReading): Progress {
  const [printed, expired] = [after.printed - track.printed, after.expired - track.expired];
  const gone = values[0] === undefined ? printed + expired : track.pending.indexOf(values[0]);
  return { printed, expired, gone, arrived: gone + values.length };
}

/** The buffer is a queue, so what is left is a run of the pending codes, up to the last that it is known to have taken. */
function valuesAgree(
  { pending, confirmed }: Track,
  { values }: BufferReading,
  { gone, arrived }: Progress,
): boolean {
  return gone >= 0 && values.every((value, at) => value === pending[gone + at]) && arrived >= confirmed;
}

/** The job has counted the codes that are gone, and nothing else. */
function jobCountersAgree(
  track: Track,
  { before }: BufferReading,
  { printed, expired, gone }: Progress,
): boolean {
  const usedBefore = before.printed - track.printed + before.expired - track.expired;
  const used = printed + expired;
  return (
    Math.min(printed, expired) >= 0 &&
    used <= track.pending.length &&
    usedBefore <= gone &&
    gone <= used + IN_PRINT
  );
}

/** The counters begin again with each loading of a job. A value of ours that is still there rules that out. */
function isSameLoading(track: Track, { values, after, heads }: BufferReading, meanwhile: Meanwhile): boolean {
  if (values.length > 0 || track.pending.length === 0) return true;
  if (meanwhile.wasOverwritten) return false;
  if (after.printed + after.expired === 0) return printsSince(track, heads) === 0;
  if (!meanwhile.wasUnwatched || lacksLifetimeCounters(track, heads)) return true;
  return printsByHead(track, heads).includes(after.printed - (track.printedAtHeads ?? 0));
}

/** How many of the pending codes the heads have counted. */
function countedByHeads(track: Track, { heads }: BufferReading): number {
  if (lacksLifetimeCounters(track, heads)) return Infinity;
  return Math.max(0, printsSince(track, heads) - (track.printed - (track.printedAtHeads ?? 0)) || 0);
}

/** Format 1 did not note the job's count beside the heads'. While our values are there, it can be worked out. */
function withAnchor(track: Track, { values, after, heads }: BufferReading): Track {
  if (track.printedAtHeads !== undefined) return track;
  const before = values.length > 0 ? after.printed - printsSince(track, heads) || 0 : 0;
  return { ...track, printedAtHeads: Math.min(Math.max(0, before), track.printed) };
}

function mismatch(track: Track, { values, before }: BufferReading): Judgement {
  const reason = "the device's buffer and counters do not match what was sent";
  const left = new Set(values);
  const surplus = before.printed - track.printed > track.pending.filter((code) => !left.has(code)).length;
  const arrivedLate = surplus || track.lost.some((code) => left.has(code));
  const lost: Settlement = {
    codes: arrivedLate ? track.lost : [],
    state: 'unknown',
    reason: 'it may have arrived late',
  };
  return { settlements: [giveUp(track, reason), lost], provisional: values.length === 0 };
}

/** What became of the codes that are gone, and the track's counts behind them. */
function settleGone(
  track: Track,
  reading: BufferReading,
  { printed, expired, gone, arrived }: Progress,
  meanwhile: Meanwhile,
): Settlement & { readonly counts: Partial<Track>; readonly awaited?: number } {
  const first = (count: number): string[] => track.pending.slice(0, count);
  const count = Math.min(gone, printed + expired);
  // The counters do not tell which codes were printed and which expired, if both happened.
  if (printed > 0 && expired > 0) {
    const codes = first(Math.min(printed + expired, arrived));
    return { codes, state: 'unknown', reason: 'it was either printed or expired', counts: reading.after };
  }
  if (expired > 0) {
    const counts = { expired: track.expired + count };
    return { codes: first(count), state: 'voided', reason: 'it expired in the buffer', counts };
  }
  const counted = Math.min(count, countedByHeads(track, reading));
  const isRunOut = reading.values.length === 0 && counted === count;
  // A difference between the two kinds of counter is judged once, and not held against later codes.
  const anew = {
    heads: [...reading.heads],
    printedAtHeads: reading.after.printed,
    printed: track.printed + count,
  };
  if (meanwhile.wasAborted && count > 0)
    return { codes: first(count), state: 'unknown', reason: ABORTED, counts: anew };
  if (counted < count && !meanwhile.mayBeCounting)
    return { codes: first(count), state: 'unknown', reason: UNCOUNTED, counts: anew };
  const counts = isRunOut && arrived === track.pending.length ? anew : { printed: track.printed + counted };
  return { codes: first(counted), state: 'printed', counts, awaited: count - counted };
}

export function judgeBuffer(stored: Track, reading: BufferReading, meanwhile: Meanwhile): Judgement {
  const track = withAnchor(stored, reading);
  const progress = progressOf(track, reading);
  const agrees =
    valuesAgree(track, reading, progress) &&
    jobCountersAgree(track, reading, progress) &&
    isSameLoading(track, reading, meanwhile);
  if (!agrees) return mismatch(track, reading);

  const { counts, awaited, ...settlement } = settleGone(track, reading, progress, meanwhile);
  const pending = track.pending.slice(settlement.codes.length, progress.arrived);
  const lost = track.pending.slice(progress.arrived);
  return {
    settlements: [settlement, { codes: lost, state: 'voided', reason: NOT_ARRIVED }],
    provisional: reading.values.length === 0 && lost.length > 0,
    awaited,
    track: {
      ...track,
      ...counts,
      pending,
      confirmed: pending.length,
      lost: lost.length > 0 ? lost : track.lost,
    },
  };
}
