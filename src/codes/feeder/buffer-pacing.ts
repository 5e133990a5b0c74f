import { badReply } from '../../errors';
import { encodeEntry } from '../../reapi/entries';
import { type BufferReading, judgeBuffer } from './buffer-evidence';
import type { BufferCounters, Field } from './field';
import type { Pacing } from './pacing';
import { JOB_CHANGED, printsSince, type Settlement, type Track, type Verdict } from './track';

/** How long a print may take to be counted. */
const COUNTING_MS = 500;

/** Keeps a content buffer `lookahead` codes ahead. */
export class BufferPacing implements Pacing {
  /** The latest reading, if the job was stopped then and nothing was sent since. */
  private atRest?: { reading: BufferReading; starts: number };
  private doubtSince?: number;
  private expiresAtRest = false;

  constructor(
    private readonly field: Field,
    private readonly lookahead: number,
  ) {}

  async look(track: Track | undefined): Promise<Verdict> {
    const { field } = this;
    const reading = await this.read();
    const atRest = this.atRest !== undefined;
    if (!track) {
      if (reading.values.length > 0) return { settlements: [], room: 0, obstacle: 'other values in buffer' };
      return {
        settlements: [],
        track: field.newTrack(await field.heads(), reading.after),
        room: this.lookahead,
        atRest,
      };
    }
    const needsProof = reading.values.length === 0 && track.confirmed < track.pending.length;
    const judged = judgeBuffer(track, reading, needsProof && printsSince(track, await field.heads()) === 0);
    this.doubtSince = judged.provisional ? (this.doubtSince ?? performance.now()) : undefined;
    if (this.doubtSince !== undefined && performance.now() - this.doubtSince < COUNTING_MS) {
      this.atRest = undefined;
      return { settlements: [], track, room: 0 };
    }
    this.doubtSince = undefined;
    // Refilling a stopped job whose values expire would use up the pool.
    const hasExpired = (judged.track?.expired ?? 0) > track.expired;
    this.expiresAtRest = atRest && (this.expiresAtRest || hasExpired);
    const room = judged.track && !this.expiresAtRest ? this.lookahead - judged.track.pending.length : 0;
    return { ...judged, room, atRest, again: !judged.track };
  }

  async send(values: string[]): Promise<void> {
    const { session, reference } = this.field;
    this.atRest = undefined;
    await session.commander.send('ADDLABELCONTENT', [encodeEntry({ ...reference, values })]);
  }

  async lastLook(): Promise<void> {
    await this.read();
  }

  conclude(track: Track): Settlement[] {
    const { atRest } = this;
    const untouched = atRest?.starts === this.field.session.job.startsAtChange;
    if (!atRest || !untouched)
      return [
        { codes: track.pending, state: 'unknown', reason: 'the job was changed before it could be checked' },
      ];
    const judged = judgeBuffer(track, atRest.reading, false);
    const left = new Set(atRest.reading.values);
    const rest = judged.track?.pending ?? [];
    return [
      ...judged.settlements,
      {
        codes: rest.filter((code) => !left.has(code)),
        state: 'unknown',
        reason: 'it left the buffer uncounted',
      },
      { codes: rest.filter((code) => left.has(code)), state: 'voided', reason: JOB_CHANGED },
    ];
  }

  private async read(): Promise<BufferReading> {
    const { field } = this;
    const { job } = field.session;
    const starts = job.running === false ? job.seen.JOBSTARTED : undefined;
    const reading = {
      before: await this.counters(),
      values: await field.values(),
      after: await this.counters(),
    };
    if (field.isCurrentOn(field.session))
      this.atRest = starts === undefined ? undefined : { reading, starts };
    return reading;
  }

  private async counters(): Promise<BufferCounters> {
    const counters = await this.field.counters();
    if (!counters) throw badReply("it lacks the buffer's counters");
    return counters;
  }
}
