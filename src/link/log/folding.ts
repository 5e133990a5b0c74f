import { randomBytes } from 'node:crypto';
import type { Happening, LogEntry } from './entry';

const HOUR_MS = 60 * 60_000;
/** Two jams in an hour are two entries, each with its time. Beyond this many it is flapping. */
export const SINGLES_PER_HOUR = 10;
/** Of each kind, so that no number of different failures crowds out a fault. */
export const ENTRIES_PER_HOUR = 50;
const OTHERS = 'others, too many to list';

export interface Folded {
  readonly entry: LogEntry;
  /** Whether it takes the repeats for the rest of the hour. */
  readonly takesRepeats: boolean;
}

/** Failures that differ only in a number, such as a job's id, are the same. */
function keyOf({ kind, level, code, source, text }: Happening): string {
  return JSON.stringify([kind, level, code, source, kind === 'failure' ? text.replace(/\d+/g, '') : text]);
}

/** One hour of a log. It turns any number of happenings into a bounded number of entries. */
export class Hour {
  private readonly runs = new Map<string, { entry: LogEntry; singlesLeft: number }>();
  private readonly made = new Map<Happening['kind'], number>();

  constructor(private readonly start: number) {}

  /** The clock may also be set back. */
  holds(now: number): boolean {
    return now >= this.start && now < this.start + HOUR_MS;
  }

  fold(happening: Happening, now: number): Folded {
    const { kind } = happening;
    const made = this.made.get(kind) ?? 0;
    const isOther = made >= ENTRIES_PER_HOUR && this.runs.get(keyOf(happening))?.singlesLeft !== 0;
    const what = isOther ? { ...happening, source: undefined, text: OTHERS } : happening;
    const key = keyOf(what);
    const run = this.runs.get(key);
    const time = new Date(now).toISOString();
    if (run?.singlesLeft === 0) {
      const { entry } = run;
      entry.count++;
      entry.lastTime = time;
      if (what.durationMs !== undefined) entry.durationMs = (entry.durationMs ?? 0) + what.durationMs;
      return { entry, takesRepeats: true };
    }
    const entry = { id: randomBytes(6).toString('hex'), time, ...what, count: 1 };
    const singlesLeft = run ? run.singlesLeft - 1 : isOther || kind === 'failure' ? 0 : SINGLES_PER_HOUR;
    this.runs.set(key, { entry, singlesLeft });
    this.made.set(kind, made + 1);
    return { entry, takesRepeats: singlesLeft === 0 };
  }
}
