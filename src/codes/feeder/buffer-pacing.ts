import { badReply } from '../../errors';
import type { DeviceEvent } from '../../link/event-hub';
import { encodeEntry } from '../../devices/reapi/entries';
import { type BufferReading, judgeBuffer, type Meanwhile } from './buffer-evidence';
import type { BufferCounters, Field } from './field';
import { MAX_LOOKAHEAD } from './options';
import type { Pacing } from './pacing';
import { COUNTING_MS, explain, JOB_CHANGED, type Settlement, type Track, type Verdict } from './track';

/** Keeps a content buffer `lookahead` codes ahead. */
export class BufferPacing implements Pacing {
  /** The latest reading, if the job was stopped then and nothing was sent since. */
  private atRest?: { reading: BufferReading; starts: number };
  private doubtSince?: number;
  /** The first code that has left the buffer, and that the heads have not counted yet. */
  private awaiting?: { readonly code: string | undefined; readonly since: number };
  private expiresAtRest = false;
  private wasUnwatched = true;
  private aborts = 0;
  private judgedAborts = 0;
  private judgedWrites: number;

  constructor(
    private readonly field: Field,
    private readonly lookahead: number,
  ) {
    this.judgedWrites = field.foreignWrites;
  }

  async look(track: Track | undefined): Promise<Verdict> {
    const { aborts } = this;
    const reading = await this.read();
    const atRest = this.atRest !== undefined;
    if (!track) return { ...this.begin(reading), atRest };
    const { awaited = 0, provisional, ...judged } = judgeBuffer(track, reading, this.meanwhile());
    this.doubtSince = provisional ? (this.doubtSince ?? performance.now()) : undefined;
    if (this.doubtSince !== undefined && performance.now() - this.doubtSince < COUNTING_MS) {
      this.atRest = undefined;
      return { settlements: [], track, room: 0 };
    }
    this.doubtSince = undefined;
    this.wasUnwatched = false;
    this.judgedWrites = this.field.foreignWrites;
    // An abort that came during the reading may belong to a print that is not in it.
    if (judged.settlements[0]?.codes.length) this.judgedAborts = aborts;
    const code = awaited > 0 ? judged.track?.pending[0] : undefined;
    if (code !== this.awaiting?.code)
      this.awaiting = code === undefined ? undefined : { code, since: performance.now() };
    // Refilling a stopped job whose values expire would use up the pool.
    const hasExpired = (judged.track?.expired ?? 0) > track.expired;
    this.expiresAtRest = atRest && (this.expiresAtRest || hasExpired);
    const room =
      judged.track && !this.expiresAtRest ? this.lookahead - judged.track.pending.length + awaited : 0;
    return { ...judged, room, atRest, again: !judged.track, explanation: explain(judged.settlements) };
  }

  async send(values: string[]): Promise<void> {
    const { session, reference } = this.field;
    this.atRest = undefined;
    session.contents.release(reference);
    await session.commander.send('ADDLABELCONTENT', [encodeEntry({ ...reference, values })]);
  }

  hear({ topic }: DeviceEvent): void {
    if (topic === 'PRINTABORTED') this.aborts++;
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
    const judged = judgeBuffer(track, atRest.reading, { ...this.meanwhile(), mayBeCounting: false });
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

  /** A track begins on an empty buffer, so that all which the counters count from then on is ours. */
  private begin({ values, after, heads }: BufferReading): Verdict {
    if (values.length > 0) {
      const foreign = { values: values.slice(-MAX_LOOKAHEAD), origin: 'fed' } as const;
      return { settlements: [], room: 0, obstacle: 'other values in buffer', foreign };
    }
    this.wasUnwatched = false;
    this.judgedAborts = this.aborts;
    this.judgedWrites = this.field.foreignWrites;
    return { settlements: [], track: this.field.newTrack(heads, after), room: this.lookahead };
  }

  private meanwhile(): Meanwhile {
    return {
      wasUnwatched: this.wasUnwatched,
      wasOverwritten: this.field.foreignWrites > this.judgedWrites,
      wasAborted: this.aborts > this.judgedAborts,
      mayBeCounting: !this.awaiting || performance.now() - this.awaiting.since < COUNTING_MS,
    };
  }

  private async read(): Promise<BufferReading> {
    const { field } = this;
    const { job } = field.session;
    const starts = job.running === false ? job.seen.JOBSTARTED : undefined;
    const reading = {
      before: await this.counters(),
      values: await field.values(),
      after: await this.counters(),
      heads: await field.heads(),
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
