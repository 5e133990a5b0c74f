import { MarklineError } from '../../errors';
import type { Condition } from '../device-client';
import type { Happening, LogEntry, Open } from './entry';
import { followFaults, type Sighting, sightingOf } from './faults';
import type { LogFile } from './file';
import { Journal } from './journal';
import { faultLine, shorten, withoutData } from './wording';

export interface LogHost {
  /** Whether the device's client follows its faults by itself at this moment. */
  isFollowed(): boolean;
  warn(line: string): void;
  inform(line: string): void;
}

export interface LogFilter {
  readonly since?: number;
  readonly until?: number;
  readonly kind?: LogEntry['kind'];
  readonly limit?: number;
}

const MAX_SOURCE_LENGTH = 200;

/** A getter in a user's message can throw an error whose own message throws. */
function textOf(error: Error): string {
  try {
    return withoutData(error.message);
  } catch {
    return 'an error without a text';
  }
}

const latest = ({ time, lastTime = time }: LogEntry): number => Date.parse(lastTime);

/** What has happened to one device: connections, faults and failed messages. Only `read` can fail. */
export class DeviceLog {
  private readonly open: Open;
  private readonly journal: Journal;

  constructor(
    file: LogFile,
    private readonly host: LogHost,
  ) {
    this.open = file.lastOpen() ?? { faults: [] };
    this.journal = new Journal(file, this.open, (text) => host.warn(text));
  }

  connected(address: string): void {
    const { awaySince } = this.open;
    this.open.awaySince = undefined;
    const durationMs = awaySince === undefined ? undefined : Math.max(0, Date.now() - awaySince);
    this.add({ kind: 'connected', text: shorten(address), durationMs });
  }

  disconnected(reason: string): void {
    this.open.awaySince ??= Date.now();
    this.add({ kind: 'disconnected', text: withoutData(reason) });
  }

  /** `source` names the node whose message has failed. */
  failure(error: Error, source: string): void {
    const code = error instanceof MarklineError ? error.code : undefined;
    this.add({ kind: 'failure', code, source: shorten(source, MAX_SOURCE_LENGTH), text: textOf(error) });
  }

  /** Takes what somebody has just read from the device. The client's own word, while it has one, is never older. */
  see(seen: Condition | Sighting): void {
    if (!this.host.isFollowed()) this.hear(seen);
  }

  /** Takes the client's own word. */
  hear(heard: Condition | Sighting): void {
    const now = Date.now();
    for (const news of followFaults(this.open.faults, 'level' in heard ? sightingOf(heard) : heard, now)) {
      const folded = this.journal.add(news, now);
      if (folded.entry.count > 1) continue;
      if (news.kind === 'fault') this.host.warn(faultLine(folded));
      else this.host.inform(faultLine(folded));
    }
  }

  hasFault(part?: string): boolean {
    return this.open.faults.some((fault) => fault.part === part);
  }

  /** Newest first. An entry with repeats counts whole if they reach into the period. */
  async read({ since = -Infinity, until = Infinity, kind, limit }: LogFilter = {}): Promise<
    Omit<LogEntry, 'id'>[]
  > {
    return (await this.journal.entries())
      .filter((entry) => entry.kind === (kind ?? entry.kind))
      .map((entry) => ({ entry, at: latest(entry) }))
      .filter(({ entry, at }) => at >= since && Date.parse(entry.time) < until)
      .reverse()
      .sort((first, second) => second.at - first.at)
      .slice(0, limit)
      .map(({ entry }) => {
        const shown = { ...entry };
        for (const [key, value] of Object.entries<unknown>(shown))
          if (key === 'id' || value === undefined) Reflect.deleteProperty(shown, key);
        return shown;
      });
  }

  close(): void {
    this.journal.close();
  }

  private add(happening: Happening): void {
    this.journal.add(happening, Date.now());
  }
}
