import { Chore } from './chore';
import type { Label } from './store/labels';
import type { OpenStore } from './store/open-store';
import { hasExpired, purgeSome } from './store/purge';
import {
  BEAT_MS,
  type Hold,
  LEASE_MS,
  renew,
  type SeenSession,
  type Session,
  sessionsOf,
  strikeOff,
} from './store/sessions';
import type { Sheet } from './store/sheet';

export interface KeeperParts {
  readonly store: OpenStore;
  readonly session: Session;
  readonly keepDays: number;
  /** The jobs that this gateway's printers are at, and whether labels are in any of them. */
  engagements(): { holds: Hold[]; hasLabelsOut: boolean };
  /** In the transaction that ends what this gateway's last run has left. */
  atStart(sheet: Sheet): Promise<void>;
  /** Others were found gone, and have left these labels unknown. */
  struckOff(labels: readonly Label[]): void;
  onChange(): void;
}

const DAY_MS = 24 * 60 * 60 * 1000;
const PURGE_EVERY_MS = 60 * 60 * 1000;
const GONE = 'it was about to be sent, or in the printer, when Node-RED ended or lost its store';

/** Shows that this gateway lives, ends the labels of those that do not, and lets the history expire. */
export class Keeper {
  readonly presence: Chore;
  readonly purging: Chore;
  private recovering?: Promise<unknown>;
  /** The others, each with the time since which this gateway has seen its lease overdue. */
  private overdue = new Map<string, number | undefined>();
  private lookedAt = 0;

  constructor(private readonly parts: KeeperParts) {
    const onChange = (): void => parts.onChange();
    this.presence = new Chore(() => this.attend(), { everyMs: BEAT_MS }, onChange);
    this.purging = new Chore(() => this.purge(), { everyMs: PURGE_EVERY_MS, gatherMs: 20 }, onChange);
  }

  /** Once, before the first label: ends what this gateway's last run has left. */
  recovered(): Promise<unknown> {
    const { owner } = this.parts.session;
    return (this.recovering ??= this.strikeOff(
      (other) => other.owner === owner,
      (sheet) => this.parts.atStart(sheet),
    ).catch((error: unknown) => {
      this.recovering = undefined;
      throw error;
    }));
  }

  /** The labels that are still in a printer become unknown. Resolves to them. */
  leave(): Promise<Label[]> {
    const problem = 'it was still in the printer when the queue was closed or redeployed, and may yet print';
    return this.parts.store.write((sheet) => strikeOff(sheet, this.parts.session.token, problem));
  }

  private async strikeOff(
    isGone: (other: SeenSession) => boolean,
    then?: (sheet: Sheet) => Promise<void>,
  ): Promise<void> {
    const { store, session } = this.parts;
    const labels = await store.write(async (sheet) => {
      const left: Label[] = [];
      for (const other of await sessionsOf(sheet))
        if (other.token !== session.token && isGone(other))
          left.push(...(await strikeOff(sheet, other.token, GONE)));
      await then?.(sheet);
      return left;
    });
    this.parts.struckOff(labels);
  }

  private async attend(): Promise<boolean> {
    const { store, session } = this.parts;
    await this.recovered();
    const sessions = await store.look(sessionsOf);
    const own = sessions.find(({ token }) => token === session.token);
    const { holds, hasLabelsOut } = this.parts.engagements();
    // An idle queue writes nothing, which spares a memory card.
    if (own && (hasLabelsOut || holds.length + own.holds.length > 0))
      await store.write((sheet) => renew(sheet, session, this.parts.engagements().holds));
    const gone = this.findGone(sessions.filter((other) => other !== own));
    if (gone.length > 0) await this.strikeOff(({ token, age }) => gone.includes(token) && age > LEASE_MS);
    return false;
  }

  /** An outage of the database, or a step of its clock, makes every lease overdue. So the others get time to write. */
  private findGone(others: readonly SeenSession[]): string[] {
    const [now, before] = [performance.now(), this.overdue];
    const wasAway = now - this.lookedAt > 1.5 * BEAT_MS;
    this.lookedAt = now;
    this.overdue = new Map(
      others.map(({ token, age }) => [
        token,
        age <= LEASE_MS ? undefined : (!wasAway && before.get(token)) || now,
      ]),
    );
    // Whoever has struck one off may have no pool to settle its claims in.
    if ([...before.keys()].some((token) => !this.overdue.has(token))) this.parts.struckOff([]);
    return [...this.overdue].flatMap(([token, since = now]) => (now - since >= 2 * BEAT_MS ? token : []));
  }

  private async purge(): Promise<boolean> {
    const { store, keepDays } = this.parts;
    const before = Date.now() - keepDays * DAY_MS;
    if (!(await store.look((sheet) => hasExpired(sheet, before)))) return false;
    await store.write((sheet) => purgeSome(sheet, before));
    return true;
  }
}
