import { isDeepStrictEqual } from 'node:util';
import { hasCode, type MarklineError } from '../../errors';
import type { ReapiClient } from '../../devices/reapi';
import type { Entry, Journal, Recorded, SettledCode, Stock } from './journal';
import { LEASE_MS } from './lease';
import type { Line, Sight } from './line';
import type { Target } from './target';
import type { ForeignValues, Track } from './track';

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

const HEARTBEAT_MS = LEASE_MS / 5;

/** One round after another: look at the device, write the ledger, and only then send. */
export class Supply {
  /** As of the latest write. */
  stock: Stock = { free: Infinity };
  /** False after a write that failed: only the ledger knows what it stored. */
  isInStep = true;
  private target?: Target;
  private track?: Track;
  /** Kept until codes are claimed, since their list may be imported after they have left the device. */
  private foreign?: ForeignValues;
  private recordedAt = -Infinity;
  private sweptAt = -Infinity;

  constructor(private readonly parts: SupplyParts) {}

  get pending(): number {
    return this.track?.pending.length ?? 0;
  }

  get hasTarget(): boolean {
    return this.target !== undefined;
  }

  async round(mayFeed: () => boolean): Promise<Round> {
    if (!this.isInStep && this.target) await this.open(this.target);
    this.isInStep = true;
    const { track } = this;
    const sight = await this.look();
    const claim = sight && mayFeed() && !this.parts.signal.aborted ? sight.room : 0;
    const hasSettled = sight?.settlements.some(({ codes }) => codes.length > 0);
    const isNews = sight?.foreign !== undefined && !isDeepStrictEqual(sight.foreign, this.foreign);
    if (isNews) this.foreign = sight.foreign;
    let sending: Omit<Round, 'sight'> = { sent: 0 };
    if (sight && (claim > 0 || hasSettled || isNews || !isDeepStrictEqual(sight.track, track))) {
      sending = await this.send(
        await this.record({ settlements: sight.settlements, track: sight.track, claim }),
      );
    } else if (performance.now() - this.recordedAt > HEARTBEAT_MS) {
      await this.record({ track });
    }
    if (sight?.target) await this.open(sight.target);
    else if (sight && (sight.isElsewhere ?? (this.target && !sight.again))) await this.sweep();
    return { sight, ...sending };
  }

  private async open(target: Target): Promise<void> {
    if (this.parts.signal.aborted) return;
    this.target = target;
    this.adopt(await this.inLedger(() => this.parts.journal.open(target)));
    this.parts.line.reset();
  }

  /** Only once the device has shown what it has, since an earlier target may turn out to be the present one. */
  private async sweep(): Promise<void> {
    if (performance.now() - this.sweptAt < HEARTBEAT_MS) return;
    this.sweptAt = performance.now();
    (await this.inLedger(() => this.parts.journal.abandonEarlierTargets())).forEach(this.parts.onSettled);
  }

  private async look(): Promise<Sight | undefined> {
    const { client, line, signal } = this.parts;
    if (client.state !== 'connected') return undefined;
    try {
      return await client.enqueue((session) => line.look(session, this.track, this.target), { signal });
    } catch (error) {
      if (hasCode(error, 'NOT_SENT')) return undefined;
      throw error;
    }
  }

  private async record(entry: Entry): Promise<string[]> {
    const { foreign, track } = this;
    const recorded = await this.inLedger(() =>
      this.parts.journal.record({ ...entry, foreign, settledOn: track?.job }),
    );
    this.adopt(recorded);
    if (recorded.claimed.length > 0) this.foreign = undefined;
    return recorded.claimed;
  }

  private adopt({ settled, track, free, hold, batch }: Recorded): void {
    Object.assign(this, { track, stock: { free, hold, batch }, recordedAt: performance.now() });
    settled.forEach(this.parts.onSettled);
  }

  private async inLedger<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      this.isInStep = false;
      if (hasCode(error, 'INVALID_INPUT')) await this.standDown();
      throw error;
    }
  }

  /** The field is not this feeder's, so it must not act on it, nor stop its job. */
  private async standDown(): Promise<void> {
    this.target = this.track = undefined;
    this.parts.line.reset();
    await this.parts.journal.release().catch(() => undefined);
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
