/** What proves the fate of the codes that a plain variable was given. docs/codes.md has these rules as a table. */
import {
  ABORTED,
  COUNTING_MS,
  lacksLifetimeCounters,
  NOT_ARRIVED,
  OVERWRITTEN,
  printsSince,
  type Settlement,
  type Track,
  UNCOUNTED,
} from './track';

/** A print that the device has announced. */
export interface HeardPrint {
  /** Absent where the field had no fresh code of ours. */
  readonly code?: string;
  /** Whether the field, read back after the print began, still had that code. */
  valueAgrees?: boolean;
  end?: { readonly wasAborted: boolean; readonly at: number };
}

export interface Judged {
  readonly settlements: Settlement[];
  readonly track: Track;
}

/** Nothing, while evidence is still to come. */
function judgePrint(
  print: HeardPrint,
  isCounted: boolean,
  now: number,
): Omit<Settlement, 'codes'> | undefined {
  const { valueAgrees, end } = print;
  if (valueAgrees === false) return { state: 'unknown', reason: OVERWRITTEN };
  if (!end || !valueAgrees) return undefined;
  if (end.wasAborted) return { state: 'unknown', reason: ABORTED };
  if (isCounted) return { state: 'printed' };
  return now - end.at < COUNTING_MS ? undefined : { state: 'unknown', reason: UNCOUNTED };
}

/** Takes the prints that can be judged from the front of `prints`. `heads` were read after the events, if at all. */
export function judgeHeardPrints(
  track: Track,
  prints: HeardPrint[],
  heads: readonly number[] | undefined,
  now: number,
): Judged {
  const counted = heads && (lacksLifetimeCounters(track, heads) ? Infinity : printsSince(track, heads));
  const settlements: Settlement[] = [];
  let { printed, pending } = track;
  for (let [print] = prints; print; [print] = prints) {
    const { code } = print;
    const verdict = code === undefined ? undefined : judgePrint(print, (counted ?? 0) > printed, now);
    if (code !== undefined && !verdict) break;
    if (code !== undefined && verdict) settlements.push({ ...verdict, codes: [code] });
    if (verdict?.reason !== UNCOUNTED) printed++;
    pending = pending.filter((other) => other !== code);
    prints.shift();
  }
  // A difference between events and counters is judged once, and not held against later codes.
  const isAtRest = prints.length === 0 && !((counted ?? 0) < printed);
  const anchor = heads && isAtRest ? { heads: [...heads], printed: 0 } : { printed };
  const last = track.pending.at(-1) ?? track.last;
  return { settlements, track: { ...track, ...anchor, pending, confirmed: pending.length, last } };
}

export interface AfterGap {
  readonly settlements: Settlement[];
  /** The code that is in the field and has not been printed. */
  readonly waiting?: string;
  /** The field has a code of ours. */
  readonly isOurs: boolean;
  readonly repeated: boolean;
}

/** After a gap in the events, the value in the field and the lifetime counters are all there is. */
export function judgeAfterGap(track: Track | undefined, value: string, heads: readonly number[]): AfterGap {
  const { pending = [], confirmed = 0, last } = track ?? {};
  const arrived = pending.indexOf(value) + 1;
  const prints = track ? printsSince(track, heads) - track.printed : NaN;
  const isOurs = arrived > 0 || value === last;
  const repeated = isOurs && prints > arrived;
  const agrees =
    arrived > 0 ? prints >= arrived - 1 && arrived >= confirmed : prints === 0 && confirmed === 0;
  if (!agrees) {
    const reason = "the device's field and counters do not match what was sent";
    return { settlements: [{ codes: pending, state: 'unknown', reason }], isOurs, repeated };
  }
  return {
    settlements: [
      { codes: pending.slice(0, Math.min(prints, arrived)), state: 'printed' },
      { codes: pending.slice(arrived), state: 'voided', reason: NOT_ARRIVED },
    ],
    waiting: prints < arrived ? value : undefined,
    isOurs,
    repeated,
  };
}
