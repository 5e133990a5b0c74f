import type { DeviceEvent } from '../../link/event-hub';
import { encodeEntry } from '../../reapi/entries';
import type { Field } from './field';
import type { Pacing } from './pacing';
import {
  giveUp,
  JOB_CHANGED,
  NOT_ARRIVED,
  printsSince,
  type Settlement,
  type Track,
  type Verdict,
} from './track';

/** Beside `PRINTEND`. A buffer needs none of these, which come with every print. */
export const VARIABLE_EVENTS = ['PRINTSTART', 'PRINTABORTED', 'READYFORNEXTCONTENT'];

/** What the events have told since the device was last asked. */
interface Heard {
  /** The value that the next print will take; `used` once one of ours has been taken. */
  field: { readonly code: string } | 'used' | 'foreign';
  isReady: boolean;
  /** The prints that have begun and not ended, each with its code if it had a fresh one. */
  readonly printing: (string | undefined)[];
  readonly ended: Map<string, 'printed' | 'unknown'>;
  prints: number;
  repeated: boolean;
}

/** Sets a plain variable anew for each print, when the device says that it is ready. */
export class VariablePacing implements Pacing {
  private heard?: Heard;

  constructor(private readonly field: Field) {}

  async look(track: Track | undefined): Promise<Verdict> {
    const verdict =
      this.heard && track ? this.judgeEvents(track, this.heard) : await this.judgeCounters(track);
    const { heard } = this;
    const isWanted = heard && typeof heard.field === 'string' && heard.isReady;
    return {
      ...verdict,
      room: isWanted ? 1 : 0,
      exposed: heard?.field === 'used' && heard.printing.length === 0,
    };
  }

  async send([code = '']: string[]): Promise<void> {
    const { session, reference } = this.field;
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
      heard.printing.push(typeof heard.field === 'string' ? undefined : heard.field.code);
      heard.repeated ||= heard.field === 'used';
      if (heard.field !== 'foreign') heard.field = 'used';
    } else if (topic === 'PRINTEND' || topic === 'PRINTABORTED') {
      // A print that began before the device was asked may or may not be in its counters: ask again.
      if (heard.printing.length === 0) this.heard = undefined;
      const code = heard.printing.shift();
      if (code !== undefined) heard.ended.set(code, topic === 'PRINTEND' ? 'printed' : 'unknown');
      heard.prints++;
    }
  }

  conclude(track: Track): Settlement[] {
    const { heard } = this;
    if (!heard) return [giveUp(track, 'the job was changed before it could be checked')];
    const { settlements, track: rest = track } = this.judgeEvents(track, heard);
    const waiting = typeof heard.field === 'string' ? undefined : heard.field.code;
    return [
      ...settlements,
      {
        codes: rest.pending.filter((code) => code !== waiting),
        state: 'unknown',
        reason: 'its print did not end',
      },
      { codes: rest.pending.filter((code) => code === waiting), state: 'voided', reason: JOB_CHANGED },
    ];
  }

  private judgeEvents(track: Track, heard: Heard): Omit<Verdict, 'room'> {
    const { ended, prints, repeated } = heard;
    const those = (state: string): string[] => track.pending.filter((code) => ended.get(code) === state);
    const pending = track.pending.filter((code) => !ended.has(code));
    const settlements: Settlement[] = [
      { codes: those('printed'), state: 'printed' },
      { codes: those('unknown'), state: 'unknown', reason: 'its print was aborted' },
    ];
    const last = track.pending.at(-1) ?? track.last;
    Object.assign(heard, { ended: new Map(), prints: 0, repeated: false });
    return {
      settlements,
      repeated,
      track: { ...track, pending, confirmed: pending.length, printed: track.printed + prints, last },
    };
  }

  /** After a gap in the events, the value in the field and the lifetime counters are all there is. */
  private async judgeCounters(track: Track | undefined): Promise<Omit<Verdict, 'room'>> {
    const [value = ''] = await this.field.values();
    const heard: Heard = {
      field: 'foreign',
      isReady: true,
      printing: [],
      ended: new Map(),
      prints: 0,
      repeated: false,
    };
    const { pending = [], confirmed = 0, last } = track ?? {};
    const arrived = pending.indexOf(value) + 1;
    let prints = NaN;
    const heads = await this.field.heads((counts) => {
      prints = track ? printsSince(track, counts) - track.printed : NaN;
      if (arrived > 0 && prints === arrived - 1)
        Object.assign(heard, { field: { code: value }, isReady: false });
      else if (arrived > 0 || value === last) heard.field = 'used';
      this.heard = heard;
    });
    const fresh = { ...this.field.newTrack(heads), last: arrived > 0 ? value : last };
    const isIntact =
      arrived > 0 ? prints >= arrived - 1 && arrived >= confirmed : prints === 0 && confirmed === 0;
    const repeated = prints > arrived && (arrived > 0 || value === last);
    if (!isIntact) {
      const unproved: Settlement = {
        codes: pending,
        state: 'unknown',
        reason: "the device's field and counters do not match what was sent",
      };
      return { settlements: [unproved], track: fresh, repeated };
    }
    const waiting = pending.slice(prints, arrived);
    return {
      settlements: [
        { codes: pending.slice(0, Math.min(prints, arrived)), state: 'printed' },
        { codes: pending.slice(arrived), state: 'voided', reason: NOT_ARRIVED },
      ],
      track: { ...fresh, pending: waiting, confirmed: waiting.length },
      repeated,
    };
  }
}
