import { messageOf } from '../../errors';
import type { Happening, LogEntry, Open } from './entry';
import type { LogFile } from './file';
import { type Folded, Hour } from './folding';

/** Each line of an hour delays the next count by this much, so a lasting flood writes less and less often. */
const PAUSE_PER_LINE_MS = 2000;
const RETRY_MS = 60_000;
const MAX_UNSAVED = 1000;

/** Decides when a log's entries are written: a new one at once, and a grown count a little later. */
export class Journal {
  private hour?: Hour;
  private linesThisHour = 0;
  private readonly unsaved = new Set<LogEntry>();
  private timer?: NodeJS.Timeout;
  private isFailing = false;
  private hasWarned = false;
  private isClosed = false;

  constructor(
    private readonly file: LogFile,
    private readonly open: Open,
    private readonly warn: (text: string) => void,
  ) {}

  add(happening: Happening, now: number): Folded {
    if (!this.hour?.holds(now)) {
      this.hour = new Hour(now);
      this.linesThisHour = 0;
    }
    const folded = this.hour.fold(happening, now);
    // Moved to the end, so that the lines keep the order of the happenings.
    this.unsaved.delete(folded.entry);
    this.unsaved.add(folded.entry);
    const [oldest] = this.unsaved;
    if (oldest && this.unsaved.size > MAX_UNSAVED) this.unsaved.delete(oldest);
    if (folded.entry.count === 1 && !this.isFailing) this.save();
    else this.saveIn(this.isClosed ? 0 : this.linesThisHour * PAUSE_PER_LINE_MS);
    return folded;
  }

  /** Each entry once, with those that are not on disk yet, in the order in which they last changed. */
  async entries(): Promise<LogEntry[]> {
    // Taken first, since they may be written while the file is being read.
    const unsaved = [...this.unsaved];
    const byId = new Map<string, LogEntry>();
    for (const entry of [...(await this.file.read()), ...unsaved]) {
      byId.delete(entry.id);
      byId.set(entry.id, entry);
    }
    return [...byId.values()];
  }

  /** Messages may still fail after their device has closed, and are then written without a pause. */
  close(): void {
    this.save();
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isClosed = true;
  }

  private saveIn(ms: number): void {
    if (this.timer) return;
    this.timer = setTimeout(() => this.save(), ms);
    if (!this.isClosed) this.timer.unref();
  }

  private save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unsaved.size === 0) return;
    try {
      // After a deploy, what is open is the next log's to say.
      this.file.append([...this.unsaved], this.isClosed ? undefined : this.open);
      this.linesThisHour += this.unsaved.size;
      this.unsaved.clear();
      this.isFailing = false;
    } catch (error) {
      this.isFailing = true;
      if (!this.isClosed) this.saveIn(RETRY_MS);
      if (this.hasWarned) return;
      this.hasWarned = true;
      this.warn(`its log cannot be written, and is kept in memory until it can: ${messageOf(error)}`);
    }
  }
}
