import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionLost } from '../../errors';
import type { Port } from './port';
import { type HostStatus, type Question, STATUS, TROUBLES, type Troubles } from './questions';
import { isIdle, withTroubles } from './state';
import { Mute, type Patience } from './talk';

/** What some models ignore. `variables` and `listing` may also wait behind labels. */
export type Ability = 'troubles' | 'identity' | 'serialNumber' | 'variables' | 'listing';

export interface PrinterObserver {
  answered(status: HostStatus): void;
  lost(loss: ConnectionLost): void;
  /** No trial may take the socket while a job is under way. */
  hasJob(): boolean;
}

/** How long a question gets that the printer may ignore, unless its status takes a tenth of that. */
const TRIAL_MS = 1500;
const SILENCE_MS = 2000;
const LACK_REMEMBERED_MS = 60 * 60 * 1000;
const BETWEEN_SOCKETS_MS = 50;

/** Asks the printer, and learns what it answers. For whoever has the turn. Fails with `ConnectionLost`. */
export class Printer {
  /** True, or when it was found lacking. */
  private readonly abilities = new Map<Ability, true | number>();
  private roundTrip = 0;
  private wasIdle = true;
  /** What only `~HQES` tells, for the statuses in between. */
  private troubles?: Troubles;

  constructor(
    readonly port: Port,
    private readonly timeout: number,
    private readonly observer: PrinterObserver,
  ) {}

  /** The silence after which the printer is taken to have a fault. */
  get silenceMs(): number {
    return Math.min(SILENCE_MS, this.timeout / 2);
  }

  async status(patience?: Patience, question = STATUS): Promise<HostStatus> {
    const status = await this.askStatus(question, patience);
    this.wasIdle = isIdle(status);
    this.observer.answered(withTroubles(status, this.troubles));
    return status;
  }

  /** With the errors and warnings that the status has no place for. */
  async complete(status: HostStatus): Promise<HostStatus> {
    const troubles = await this.ifAble('troubles', TROUBLES);
    const beyond = (kind: keyof Troubles): string[] =>
      (troubles?.[kind] ?? []).filter((name) => !status[kind].includes(name));
    this.troubles = { errors: beyond('errors'), warnings: beyond('warnings') };
    const complete = withTroubles(status, troubles);
    this.observer.answered(complete);
    return complete;
  }

  /** The heartbeat. It asks more only while there is more to forget. */
  async ping(): Promise<void> {
    const status = await this.status({
      timeout: Math.min(this.timeout, this.silenceMs + 2 * this.roundTrip),
    });
    if (this.troubles?.errors.length || this.troubles?.warnings.length) await this.complete(status);
  }

  /** Nothing from a printer that answers its status, but not this. One that has answered it before must again. */
  async ifAble<Answer>(ability: Ability, question: Question<Answer>): Promise<Answer | undefined> {
    const known = this.abilities.get(ability);
    if (
      known !== true &&
      (this.observer.hasJob() || performance.now() - (known ?? -Infinity) < LACK_REMEMBERED_MS)
    )
      return undefined;
    const mayWait = ability === 'variables' || ability === 'listing';
    const trial = Math.min(this.timeout, Math.max(TRIAL_MS, 10 * this.roundTrip));
    const usual = known === true && (this.wasIdle || !mayWait) ? this.timeout : trial;
    // The counter decides what a success is worth, so one slow answer must not lose it.
    const patiences =
      ability === 'variables' && known !== true ? [trial, Math.min(this.timeout, 2 * trial)] : [usual];
    for (const timeout of patiences) {
      try {
        const answer = await this.port.ask(question, { timeout });
        this.abilities.set(ability, true);
        return answer;
      } catch (error) {
        if (!(error instanceof Mute)) throw error;
        if (!isIdle(await this.status()) && mayWait)
          throw new ConnectionLost('the printer does not answer this while labels wait');
        this.abilities.delete(ability);
        if (known === true) throw error;
      }
    }
    this.abilities.set(ability, performance.now());
    return undefined;
  }

  private async askStatus(question: Question<HostStatus>, patience?: Patience): Promise<HostStatus> {
    const ask = async (): Promise<HostStatus> => {
      const askedAt = performance.now();
      const status = await this.port.ask(question, patience);
      const took = performance.now() - askedAt;
      // An answer to a repeated question says nothing of its speed.
      if (took < (patience?.repeatAfter ?? Infinity)) this.roundTrip = took;
      return status;
    };
    const startedAt = performance.now();
    try {
      return await ask().catch(async (error: unknown) => {
        const isQuick = performance.now() - startedAt < this.timeout / 2;
        if (!(error instanceof ConnectionLost) || error.kind !== 'broken' || !isQuick) throw error;
        // A port may turn a newcomer away while it sees the last one off.
        await delay(BETWEEN_SOCKETS_MS);
        return ask();
      });
    } catch (error) {
      if (!(error instanceof ConnectionLost)) throw error;
      this.troubles = undefined;
      // It may come back as another printer.
      if (!(error instanceof Mute))
        for (const [ability, known] of this.abilities) if (known !== true) this.abilities.delete(ability);
      this.observer.lost(error);
      throw error;
    }
  }
}
