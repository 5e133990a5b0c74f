import { hasCode, MarklineError, messageOf } from '../../errors';
import type { DeviceEvent } from '../../link/event-hub';
import { Ignored } from '../../devices/reapi/commander';
import type { Reference } from '../../devices/reapi/entries';
import type { ReapiSession } from '../../devices/reapi/session';
import { BufferPacing } from './buffer-pacing';
import { Field } from './field';
import type { Pacing } from './pacing';
import { type Target, targetOf } from './target';
import { giveUp, type Track, type Verdict } from './track';
import { VARIABLE_EVENTS, VariablePacing } from './variable-pacing';

export interface LineOptions extends Partial<Reference> {
  /** Only this job is fed. */
  readonly job?: string;
  readonly lookahead: number;
  /** Stands for a device that tells no serial number. */
  readonly address: string;
}

export interface Sight extends Verdict {
  /** The field is another than the one that the feeder holds in the ledger. It must take this one first. */
  readonly target?: Target;
  /** The loaded job is none that this feeder serves. */
  readonly isElsewhere?: boolean;
}

/** The device's side of a feeder: follows its field through reconnects and job changes. */
export class Line {
  private current?: { readonly field: Field; readonly pacing: Pacing };
  private hearsEachPrint = false;

  /** `listen` subscribes to further events, which then come to `hear`. */
  constructor(
    private readonly options: LineOptions,
    private readonly listen: (events: string[]) => void,
  ) {}

  get isVariable(): boolean {
    return this.current?.field.identity.kind === 'variable';
  }

  async look(session: ReapiSession, track: Track | undefined, held: Target | undefined): Promise<Sight> {
    // A job that is thought stopped may have been loaded again and started, all unheard.
    if (session.job.filename && session.job.running !== true) await session.watch.ask();
    const { current } = this;
    if (current && !current.field.isCurrentOn(session)) {
      this.current = undefined;
      // After a gap nothing says that the job was replaced, so the device's state decides, as after a reconnect.
      if (track && current.field.wasWatchedOn(session))
        return { settlements: await current.pacing.conclude(track), room: 0, again: true };
    }
    const jobSets = session.job.seen.JOBSET;
    const overtaken = (): Sight | undefined =>
      session.job.seen.JOBSET === jobSets ? undefined : { settlements: [], track, room: 0, again: true };
    try {
      const sight = await this.inspect(session, track, held);
      return overtaken() ?? sight;
    } catch (error) {
      // A job change on the way explains a refusal.
      const sight = hasCode(error, 'DEVICE_REFUSED') || hasCode(error, 'BAD_REPLY') ? overtaken() : undefined;
      if (sight) return sight;
      // The link stays up, so this must not pass for a device that is offline.
      throw error instanceof Ignored ? new MarklineError('OUTCOME_UNKNOWN', `${error.message}.`) : error;
    }
  }

  /** Resolves to false, with nothing written, if the connection or the job is no longer the one that was seen. */
  async send(session: ReapiSession, codes: string[]): Promise<boolean> {
    if (!this.current?.field.isCurrentOn(session)) return false;
    await this.current.pacing.send(codes).catch((error: unknown) => {
      // Whether the codes arrived is for the device's state to show.
      if (error instanceof Ignored) this.reset();
      throw error;
    });
    return true;
  }

  hear(event: DeviceEvent): void {
    const { field, pacing } = this.current ?? {};
    if (field?.isCurrentOn(field.session)) pacing?.hear(event);
  }

  async lastLook(session: ReapiSession): Promise<void> {
    if (this.current?.field.isCurrentOn(session)) await this.current.pacing.lastLook();
  }

  /** Forgets what was heard, so that the next look goes by the device's state alone. */
  reset(): void {
    this.current = undefined;
  }

  private async inspect(
    session: ReapiSession,
    track: Track | undefined,
    held: Target | undefined,
  ): Promise<Sight> {
    if (this.current) return this.current.pacing.look(track);
    const { filename } = session.job;
    const { job = filename, lookahead, group, object, content, address } = this.options;
    const settlements = track ? [giveUp(track, 'the job was changed or lost while nobody was watching')] : [];
    if (filename === undefined) return { settlements: [], track, room: 0, obstacle: 'no job' };
    if (filename === null || filename !== job)
      return { settlements, room: 0, isElsewhere: true, obstacle: filename ? 'other job' : 'no job' };
    let field: Field;
    try {
      field = await Field.find(session, { group, object, content }, filename);
    } catch (error) {
      if (!hasCode(error, 'INVALID_INPUT')) throw error;
      return {
        settlements,
        room: 0,
        isElsewhere: true,
        obstacle: 'no such field',
        explanation: messageOf(error),
      };
    }
    if (!field.isCurrentOn(session)) return { settlements: [], track, room: 0, again: true };
    const target = targetOf(field, address);
    if (target.name !== held?.name) return { settlements, room: 0, target, again: true };
    if (track && !field.isOf(track)) return { settlements, room: 0, again: true };
    if (field.identity.kind === 'variable' && !this.hearsEachPrint) {
      this.hearsEachPrint = true;
      this.listen(VARIABLE_EVENTS);
      await session.subscriptions.renew();
    }
    const pacing =
      field.identity.kind === 'buffer' ? new BufferPacing(field, lookahead) : new VariablePacing(field);
    this.current = { field, pacing };
    return pacing.look(track);
  }
}
