import { isDeepStrictEqual } from 'node:util';
import { hasCode, type MarklineError } from '../../errors';
import type { ReapiClient } from '../../reapi';
import { type Entry, type Journal, LEASE_MS, type SettledCode } from './journal';
import type { Line, Sight } from './line';
import type { Track } from './track';

export interface Round {
  /** Absent while the device is offline. */
  readonly sight?: Sight;
  readonly sent: number;
  readonly refusal?: MarklineError;
}

export interface SupplyParts {
  readonly client: ReapiClient;
  readonly journal: Journal;
  readonly line: Line;
  readonly frameSize: number;
  readonly signal: AbortSignal;
  readonly onSettled: (code: SettledCode) => void;
}

/** One round after another: look at the device, write the ledger, and only then send. */
export class Supply {
  /** The pool's free codes at the latest write. */
  free = Infinity;
  /** False until the journal is open, and after a write that failed: only the ledger knows what it stored. */
  isInStep = false;
  private track?: Track;
  private recordedAt = 0;

  constructor(private readonly parts: SupplyParts) {}

  get pending(): number {
    return this.track?.pending.length ?? 0;
  }

  async round(mayFeed: () => boolean): Promise<Round> {
    if (!this.isInStep) await this.open();
    const { track } = this;
    const sight = await this.look();
    const claim = sight && mayFeed() && !this.parts.signal.aborted ? sight.room : 0;
    const hasSettled = sight?.settlements.some(({ codes }) => codes.length > 0);
    if (sight && (claim > 0 || hasSettled || !isDeepStrictEqual(sight.track, track))) {
      const codes = await this.record({ settlements: sight.settlements, track: sight.track, claim });
      return { sight, ...(await this.send(codes)) };
    }
    if (performance.now() - this.recordedAt > LEASE_MS / 5) await this.record({ track });
    return { sight, sent: 0 };
  }

  private async open(): Promise<void> {
    const { journal, line, onSettled } = this.parts;
    const { track, settled } = await journal.open();
    line.reset();
    this.track = track;
    this.isInStep = true;
    settled.forEach(onSettled);
  }

  private async look(): Promise<Sight | undefined> {
    const { client, line, signal } = this.parts;
    if (client.state !== 'connected') return undefined;
    try {
      return await client.enqueue((session) => line.look(session, this.track), { signal });
    } catch (error) {
      if (hasCode(error, 'NOT_SENT')) return undefined;
      throw error;
    }
  }

  private async record(entry: Entry): Promise<string[]> {
    this.isInStep = false;
    const { settled, claimed, track, free } = await this.parts.journal.record({
      ...entry,
      settledOn: this.track?.job,
    });
    Object.assign(this, { track, free, isInStep: true, recordedAt: performance.now() });
    settled.forEach(this.parts.onSettled);
    return claimed;
  }

  /** The codes are the last of the track. */
  private async send(codes: string[]): Promise<Omit<Round, 'sight'>> {
    const { client, line, frameSize, signal } = this.parts;
    let sent = 0;
    let written: string[] = [];
    let refusal: MarklineError | undefined;
    while (sent < codes.length) {
      const frame = codes.slice(sent, sent + frameSize);
      try {
        if (!(await client.enqueue((session) => line.send(session, frame), { signal }))) break;
        sent += frame.length;
      } catch (error) {
        if (!hasCode(error, 'NOT_SENT')) written = frame;
        if (hasCode(error, 'DEVICE_REFUSED')) refusal = error;
        break;
      }
    }
    if (!this.track || codes.length === 0) return { sent };
    // A frame without an answer stays pending, for the next look to judge. Nothing written is used again.
    const confirmed = this.pending - codes.length + sent;
    const pending = this.track.pending.slice(0, confirmed + (refusal ? 0 : written.length));
    const track = { ...this.track, pending, confirmed };
    const refused = {
      codes: refusal ? written : [],
      state: 'voided',
      reason: 'the device refused it',
    } as const;
    if (pending.length === this.pending) this.track = track;
    else await this.record({ settlements: [refused], unsent: codes.slice(sent + written.length), track });
    return { sent, refusal };
  }
}
