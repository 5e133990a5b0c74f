import { Chore } from '../chore';
import type { Job } from '../store/jobs';
import type { Label } from '../store/labels';
import type { OpenStore } from '../store/open-store';
import { endLabel, type Outcome } from '../store/outcomes';
import { sendingOf, type Session } from '../store/sessions';
import type { Sheet } from '../store/sheet';

/** A label whose "about to send" may be on disk. */
export interface Flight {
  readonly job: number;
  readonly n: number;
  readonly code: string | null;
  readonly sent: number;
}

interface Entry {
  readonly flight: Flight;
  readonly outcome: Outcome;
  /** Set to pause the queue with it. */
  readonly pause?: string;
  readonly onStored?: () => void;
}

export interface RecorderObserver {
  /** `unused` are the codes that certainly were not sent. */
  recorded(unused: string[]): void;
  changed(): void;
}

/** Stores outcomes. It keeps them for as long as the store fails, and meanwhile no printer gets more labels. */
export class Recorder {
  readonly chore: Chore;
  private readonly pending: Entry[] = [];

  constructor(
    private readonly store: OpenStore,
    private readonly session: Session,
    private readonly observer: RecorderObserver,
  ) {
    this.chore = new Chore(
      () => this.round(),
      { everyMs: 60_000 },
      () => observer.changed(),
    );
  }

  add(flight: Flight, outcome: Outcome, more: Pick<Entry, 'pause' | 'onStored'> = {}): void {
    this.pending.push({ flight, outcome, ...more });
    // The labels of a batch end together, and share a transaction.
    if (this.pending.length === 1) setImmediate(() => this.chore.ring());
  }

  /** Resolves to whether all outcomes so far are on disk. */
  async flush(): Promise<boolean> {
    return this.pending.length === 0 || this.chore.now();
  }

  private async round(): Promise<boolean> {
    const entries = [...this.pending];
    if (entries.length === 0) return false;
    const unused = await this.store.write(async (sheet) => {
      const sending = await sendingOf(sheet, 'session = ?', this.session.token);
      await sheet.load(entries.map(({ flight }) => flight.job));
      const codes: string[] = [];
      for (const { flight, outcome, pause } of entries) {
        const label = sending.find((one) => isOf(one, flight)) ?? (await this.findEnded(sheet, flight));
        const isLateProof = label?.state === 'unknown' && outcome.state === 'printed';
        const isOurs =
          label?.state === 'sending' || (isLateProof && !label.resolution && label.reprint === null);
        if (label && isOurs) endLabel(sheet, label, outcome);
        if (outcome.state === 'waiting' && flight.code !== null && (isOurs || !label))
          codes.push(flight.code);
        if (isOurs && isLateProof) liftPause(sheet, sheet.job(flight.job));
        if (pause !== undefined) sheet.standing.pause ??= { reason: pause };
      }
      return codes;
    });
    this.observer.recorded(unused);
    for (const { onStored } of this.pending.splice(0, entries.length)) onStored?.();
    return this.pending.length > 0;
  }

  /** Another gateway has taken this one for gone, or an earlier try was stored after all. */
  private async findEnded(sheet: Sheet, flight: Flight): Promise<Label | undefined> {
    const labels = await sheet.labelsWhere(undefined, 'job = ? AND n = ?', flight.job, flight.n);
    return labels.find((label) => label.session === this.session.token && isOf(label, flight));
  }
}

const isOf = (label: Label, { job, n, sent }: Flight): boolean =>
  label.job === job && label.n === n && label.sent === sent;

function liftPause({ standing }: Sheet, job: Job): void {
  if (standing.pause?.job === job.id && job.unknown === 0) standing.pause = null;
}
