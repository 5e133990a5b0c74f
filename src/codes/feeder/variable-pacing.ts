import type { DeviceEvent } from '../../link/event-hub';
import { encodeEntry } from '../../devices/reapi/entries';
import type { Field } from './field';
import type { Pacing } from './pacing';
import {
  explain,
  giveUp,
  JOB_CHANGED,
  OVERWRITTEN,
  type Settlement,
  type Track,
  type Verdict,
} from './track';
import {
  type AfterGap,
  type HeardPrint,
  judgeAfterGap,
  type Judged,
  judgeHeardPrints,
} from './variable-evidence';

/** Beside the events that end a print. A buffer needs neither, and they come with every print. */
export const VARIABLE_EVENTS = ['PRINTSTART', 'READYFORNEXTCONTENT'];

/** Prints pile up while the ledger is away. Past this many they are dropped, as in any other gap. */
const MAX_HEARD_PRINTS = 1000;

/** What the events have told since the device was last asked. */
interface Heard {
  /** The value that the next print will take; `used` once one of ours has been taken. */
  field: { readonly code: string } | 'used' | 'foreign';
  isReady: boolean;
  /** The prints that have begun and not ended. */
  readonly printing: HeardPrint[];
  /** The prints that have begun and are not in the track yet. */
  readonly unjudged: HeardPrint[];
  /** A code that was replaced in the field before a print took it. */
  displaced?: string;
  repeated: boolean;
}

/** Sets a plain variable anew for each print, when the device says that it is ready. */
export class VariablePacing implements Pacing {
  private heard?: Heard;
  /** A code was displaced, and nothing was printed since. Replacing each one again would use up the pool. */
  private isContested = false;

  constructor(private readonly field: Field) {}

  async look(track: Track | undefined): Promise<Verdict> {
    const verdict = await (this.heard && track ? this.followEvents(track, this.heard) : this.catchUp(track));
    const { heard } = this;
    // The next code would hide what the last print took, so that is read back first.
    const isChecked = heard?.unjudged.every(({ code, valueAgrees }) => code === undefined || valueAgrees);
    const isWanted = heard && typeof heard.field === 'string' && heard.isReady && isChecked;
    return {
      ...verdict,
      room: isWanted ? 1 : 0,
      exposed: heard?.field === 'used' && heard.printing.length === 0,
      explanation: explain(verdict.settlements),
    };
  }

  async send([code = '']: string[]): Promise<void> {
    const { session, reference } = this.field;
    session.contents.release(reference);
    // In step with the events: a product that was waiting is printed right behind the reply.
    await session.commander.send('SETLABELCONTENT', [encodeEntry({ ...reference, values: [code] })], () => {
      if (this.heard && this.field.isCurrentOn(session))
        Object.assign(this.heard, { field: { code }, isReady: false });
    });
  }

  hear({ topic, payload }: DeviceEvent): void {
    const { heard } = this;
    if (!heard) return;
    if (topic === 'READYFORNEXTCONTENT') {
      heard.isReady ||= !('group' in payload) || payload.group === this.field.reference.group;
    } else if (topic === 'PRINTSTART') {
      const print = typeof heard.field === 'string' ? {} : { code: heard.field.code };
      heard.printing.push(print);
      heard.unjudged.push(print);
      heard.repeated ||= heard.field === 'used';
      if (heard.field !== 'foreign') heard.field = 'used';
      this.isContested = false;
      if (Math.max(heard.unjudged.length, heard.printing.length) > MAX_HEARD_PRINTS) this.heard = undefined;
    } else if (topic === 'PRINTEND' || topic === 'PRINTABORTED') {
      const print = heard.printing.shift();
      if (print) print.end = { wasAborted: topic === 'PRINTABORTED', at: performance.now() };
      // A print that began before the device was asked may or may not be in its counters: ask again.
      else this.heard = undefined;
    }
  }

  async lastLook(): Promise<void> {
    if (this.heard) await this.readBack(this.heard);
  }

  async conclude(track: Track): Promise<Settlement[]> {
    const { heard } = this;
    if (!heard) return [giveUp(track, 'the job was changed before it could be checked')];
    const { settlements, track: rest } = this.judge(track, heard, await this.headsFor(heard));
    const waiting = typeof heard.field === 'string' ? undefined : heard.field.code;
    return [
      ...settlements,
      {
        codes: rest.pending.filter((code) => code !== waiting),
        state: 'unknown',
        reason: 'the job was changed before its print could be checked',
      },
      { codes: rest.pending.filter((code) => code === waiting), state: 'voided', reason: JOB_CHANGED },
    ];
  }

  private async followEvents(track: Track, heard: Heard): Promise<Omit<Verdict, 'room'>> {
    const value = await this.readBack(heard);
    // Judging uses the events up, and the verdict of a look that a job change has overtaken is dropped.
    const heads = await this.headsFor(heard);
    if (!this.field.isCurrentOn(this.field.session)) return { settlements: [], track };
    const { repeated } = heard;
    heard.repeated = false;
    const judged = this.judge(track, heard, heads);
    const isForeign = value !== '' && value !== judged.track.last;
    return { ...judged, repeated, foreign: isForeign ? { values: [value], origin: 'other' } : undefined };
  }

  /** They are asked for only when a print is waiting for them. */
  private async headsFor({ unjudged }: Heard): Promise<number[] | undefined> {
    return unjudged.some(({ end }) => end) ? this.field.heads() : undefined;
  }

  private judge(track: Track, heard: Heard, heads: number[] | undefined): Judged {
    const { displaced } = heard;
    heard.displaced = undefined;
    const judged = judgeHeardPrints(track, heard.unjudged, heads, performance.now());
    if (displaced === undefined) return judged;
    const pending = judged.track.pending.filter((code) => code !== displaced);
    return {
      settlements: [...judged.settlements, { codes: [displaced], state: 'unknown', reason: OVERWRITTEN }],
      track: { ...judged.track, pending, confirmed: pending.length },
    };
  }

  /** Holds the field's value against the codes that it should have, in step with the events. */
  private async readBack(heard: Heard): Promise<string> {
    const [value = ''] = await this.field.values(([now]) => {
      if (!this.field.isCurrentOn(this.field.session)) return;
      for (const print of heard.unjudged) print.valueAgrees ??= now === print.code;
      if (typeof heard.field === 'string' || heard.field.code === now) return;
      Object.assign(heard, { displaced: heard.field.code, field: 'foreign', isReady: !this.isContested });
      this.isContested = true;
    });
    return value;
  }

  private async catchUp(track: Track | undefined): Promise<Omit<Verdict, 'room'>> {
    const [value = ''] = await this.field.values();
    const judge = (heads: readonly number[]): AfterGap => judgeAfterGap(track, value, heads);
    const heads = await this.field.heads((counts) => {
      const { waiting, isOurs } = judge(counts);
      const field = waiting !== undefined ? { code: waiting } : isOurs ? 'used' : 'foreign';
      this.heard = { field, isReady: waiting === undefined, printing: [], unjudged: [], repeated: false };
    });
    const { settlements, waiting, isOurs, repeated } = judge(heads);
    const pending = waiting === undefined ? [] : [waiting];
    const origin = this.field.wasLoadedUnseen ? 'standing' : 'other';
    return {
      settlements,
      repeated,
      track: {
        ...this.field.newTrack(heads),
        pending,
        confirmed: pending.length,
        last: isOurs ? value : track?.last,
      },
      foreign: isOurs || value === '' ? undefined : { values: [value], origin },
    };
  }
}
