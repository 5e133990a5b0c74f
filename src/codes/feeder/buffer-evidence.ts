/** What a content buffer's state proves of the codes that were sent to it. */
import type { BufferCounters } from './field';
import { giveUp, NOT_ARRIVED, type Settlement, type Track } from './track';

/** The line runs on between requests, so the values are read between two readings of the counters. */
export interface BufferReading {
  readonly before: BufferCounters;
  readonly values: readonly string[];
  readonly after: BufferCounters;
}

export interface Judgement {
  readonly settlements: Settlement[];
  /** Absent when the device's state cannot have come from this track. */
  readonly track?: Track;
  /** A print that is still being counted would change it. */
  readonly provisional?: boolean;
}

/** A value that is being printed may have left the buffer without being counted yet. */
const IN_PRINT = 1;

function mismatch(track: Track, { values, before }: BufferReading): Judgement {
  const reason = "the device's buffer and counters do not match what was sent";
  const surplus =
    before.printed - track.printed > track.pending.filter((code) => !values.includes(code)).length;
  const arrivedLate = surplus || track.lost.some((code) => values.includes(code));
  const lost: Settlement = {
    codes: arrivedLate ? track.lost : [],
    state: 'unknown',
    reason: 'it may have arrived late',
  };
  return { settlements: [giveUp(track, reason), lost], provisional: values.length === 0 };
}

/** `nothingPrinted`: by the lifetime counters, since the track began. */
export function judgeBuffer(track: Track, reading: BufferReading, nothingPrinted: boolean): Judgement {
  const { pending, confirmed } = track;
  const { before, values, after } = reading;
  const [printed, expired] = [after.printed - track.printed, after.expired - track.expired];
  const usedBefore = before.printed - track.printed + before.expired - track.expired;
  const used = printed + expired;

  // The buffer is a queue, so what is left must be a run of the pending codes.
  const gone = values[0] === undefined ? used : pending.indexOf(values[0]);
  const arrived = gone + values.length;
  const fits =
    Math.min(printed, expired, gone) >= 0 &&
    values.every((value, at) => value === pending[gone + at]) &&
    arrived >= confirmed &&
    Math.max(arrived, used) <= pending.length &&
    usedBefore <= gone &&
    gone <= used + IN_PRINT;
  // Counters at 0 also stand for a job that has printed the codes and was then loaded again.
  const mayBeReloaded = pending.length > 0 && values.length === 0 && after.printed + after.expired === 0;
  if (!fits || (mayBeReloaded && !nothingPrinted)) return mismatch(track, reading);

  // The counters do not tell which codes were printed and which expired, if both happened.
  const isMixed = printed > 0 && expired > 0;
  const count = isMixed ? Math.min(used, arrived) : Math.min(gone, used);
  const codes = pending.slice(0, count);
  const lost = pending.slice(arrived);
  const settlement: Settlement = isMixed
    ? { codes, state: 'unknown', reason: 'it was either printed or expired' }
    : expired > 0
      ? { codes, state: 'voided', reason: 'it expired in the buffer' }
      : { codes, state: 'printed' };
  return {
    settlements: [settlement, { codes: lost, state: 'voided', reason: NOT_ARRIVED }],
    provisional: values.length === 0 && lost.length > 0,
    track: {
      ...track,
      ...(isMixed
        ? after
        : expired > 0
          ? { expired: track.expired + count }
          : { printed: track.printed + count }),
      pending: pending.slice(count, arrived),
      confirmed: arrived - count,
      lost: lost.length > 0 ? lost : track.lost,
    },
  };
}
