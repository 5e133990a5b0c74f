import { invalidInput, quote } from '../../errors';
import type { CodePool } from '../pool';
import type { Circumstances, SettledState } from '../states';
import { type Books, inPoolOrder } from '../store/books';
import { claim, giveBack, oldestFree } from '../store/claims';
import type { Hold } from '../store/standing';
import type { Lease } from './lease';
import { noteFed, reserveTarget, wasLastFedByAnother } from './reservations';
import type { Target } from './target';
import { type ForeignValues, giveUp, type Settlement, type Track } from './track';

export interface SettledCode {
  readonly code: string;
  readonly state: SettledState;
}

export interface Entry {
  readonly settlements?: readonly Settlement[];
  /** The job on which those were settled. */
  readonly settledOn?: string;
  /** Claimed, but certainly never written. */
  readonly unsent?: readonly string[];
  readonly foreign?: ForeignValues;
  readonly track: Track | undefined;
  readonly claim?: number;
}

/** What the ledger can give. */
export interface Stock {
  readonly free: number;
  readonly hold?: Hold;
}

export interface Recorded extends Stock {
  readonly settled: SettledCode[];
  readonly claimed: string[];
  /** With the claimed codes. */
  readonly track: Track | undefined;
}

export interface Consumer {
  /** Its name in the history. */
  readonly device: string;
  readonly isSimulated: boolean;
}

/** A feeder's side of the ledger. Settlements, claims and its track are always stored together. */
export class Journal {
  /** Any, if absent. */
  batch?: string;
  private target?: Target;
  private unreserve?: () => void;

  constructor(
    private readonly pool: CodePool,
    private readonly lease: Lease,
    private readonly consumer: Consumer,
  ) {}

  /** Takes the field over, with what was under way there. Refuses while another feeder has it. */
  async open(target: Target): Promise<Recorded> {
    this.forget();
    this.unreserve = reserveTarget(target.name);
    this.target = target;
    return await this.pool.transactAtOnce(async (books) => {
      this.requireSuitablePool(books);
      const track = await this.lease.take(books, target);
      if (!track || !wasLastFedByAnother(target.name, books.standing.uid))
        return this.write(books, target, { track });
      const settlements = [giveUp(track, 'another pool has fed its field since')];
      return this.write(books, target, { settlements, settledOn: track.job, track: undefined });
    });
  }

  /** Without a target it only reports the stock. */
  record(entry: Entry): Promise<Recorded> {
    const { target } = this;
    return this.pool.transactAtOnce(async (books) =>
      target
        ? this.write(books, target, entry)
        : { settled: [], claimed: [], track: undefined, ...(await this.stock(books)) },
    );
  }

  /** Nobody will look again at a device or field that this feeder was set to before. */
  abandonEarlierTargets(): Promise<SettledCode[]> {
    return this.pool.transactAtOnce(async (books) => {
      const settled: SettledCode[] = [];
      for (const { target, track } of await this.lease.dropEarlier(books)) {
        const rest = track ? [giveUp(track, 'its feeder no longer has that device, job or field')] : [];
        settled.push(...(await settle(books, target, rest, { job: track?.job })));
      }
      return settled;
    });
  }

  /** Lets another feeder take over at once. */
  async release(): Promise<void> {
    const wasHeld = this.unreserve !== undefined;
    this.forget();
    if (wasHeld) await this.pool.transactAtOnce((books) => this.lease.release(books));
  }

  private forget(): void {
    this.unreserve?.();
    this.unreserve = undefined;
    this.target = undefined;
  }

  private async write(books: Books, target: Target, entry: Entry): Promise<Recorded> {
    const { settlements = [], settledOn, unsent = [], foreign, track } = entry;
    const { device } = this.consumer;
    const settled = await settle(books, target.name, settlements, { device, job: settledOn });
    const returning = (await books.find(unsent)).filter(({ feeder }) => feeder === target.name);
    await giveBack(books, returning, { device, job: track?.job });
    if (foreign) settled.push(...(await this.setAside(books, foreign)));
    const claimed = track ? await this.claim(books, entry.claim ?? 0, target, track) : [];
    const next = track && { ...track, pending: [...track.pending, ...claimed] };
    await this.lease.renew(books, target, next);
    if (claimed.length > 0) noteFed(target.name, books.standing.uid);
    return { settled, claimed, track: next, ...(await this.stock(books)) };
  }

  private async claim(books: Books, count: number, target: Target, { job }: Track): Promise<string[]> {
    if (count <= 0 || books.standing.hold) return [];
    this.requireSuitablePool(books);
    const batch = await this.batchIn(books);
    const { device, isSimulated } = this.consumer;
    return batch === null
      ? []
      : claim(books, { count, batch, device, job, feeder: target.name, isReal: !isSimulated });
  }

  /** A free code cannot have come to the device from this ledger as it is now. */
  private async setAside(books: Books, { values, origin }: ForeignValues): Promise<SettledCode[]> {
    const { device, isSimulated } = this.consumer;
    const found = new Map(Array.from((await books.recognise(values)).values(), (code) => [code.seq, code]));
    const free = [...found.values()].filter(({ state }) => state === 'free').sort(inPoolOrder);
    const last = free.at(-1);
    if (!last) return [];
    // Labels are often saved with the list's first code as their sample.
    const isAlarming =
      origin === 'fed' ||
      (origin === 'standing' && (await oldestFree(books, 1, last.batch))[0]?.seq !== last.seq);
    if (isAlarming && !isSimulated)
      await books.putOnHold(`${device} holds ${quote(last.code)}, which it calls free`, last.code);
    await books.move(free, 'unknown', { device, reason: 'it was found on the device while it was free' });
    return free.map(({ code }) => ({ code, state: 'unknown' }));
  }

  private async stock(books: Books): Promise<Stock> {
    const batch = await this.batchIn(books);
    return { free: batch === null ? 0 : (await books.counts(batch)).free, hold: books.standing.hold };
  }

  /** Null for a batch that no import has named yet. */
  private async batchIn(books: Books): Promise<number | null | undefined> {
    return this.batch === undefined ? undefined : ((await books.batchNamed(this.batch)) ?? null);
  }

  private requireSuitablePool({ standing }: Books): void {
    if (!this.consumer.isSimulated || (standing.usage !== 'real' && !this.pool.isForReal)) return;
    const why =
      standing.usage === 'real' ? 'has handed out codes for real' : 'belongs to a pool that is no test pool';
    throw invalidInput(
      `the device is simulated, and the ledger of ${this.pool.label} ${why}. Give the test pool a ledger of its own.`,
    );
  }
}

async function settle(
  books: Books,
  target: string,
  settlements: readonly Settlement[],
  noted: Circumstances,
): Promise<SettledCode[]> {
  const settled: SettledCode[] = [];
  for (const { codes, state, reason } of settlements) {
    // A voided code that turns up on the device after all is no longer certain.
    const found = (await books.find(codes)).filter(
      (stored) => stored.feeder === target || (stored.state === 'voided' && state === 'unknown'),
    );
    await books.move(found, state, { ...noted, reason });
    for (const { code } of found) settled.push({ code, state });
  }
  return settled;
}
