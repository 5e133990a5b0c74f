import { quote } from '../../errors';
import type { CodePool } from '../pool';
import { type Circumstances, SEEN, type SettledState } from '../states';
import { type Books, inPoolOrder, isProved, type StoredCode } from '../store/books';
import { claim, giveBack, oldestFree } from '../store/claims';
import type { Hold } from '../store/standing';
import { admit } from '../usage';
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
  /** The batch that `free` counts, if any. */
  readonly batch?: string;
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
  readonly batch?: string;
  /** A batch that was chosen while it ran goes before `batch`. */
  readonly mayChoose: boolean;
}

/** A feeder's side of the ledger. Settlements, claims and its track are always stored together. */
export class Journal {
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
      await this.admit(books);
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

  /** It is kept in the ledger, so that a `start` after a restart does not print another order's codes. */
  async choose(batch: string): Promise<void> {
    await this.pool.transactAtOnce(({ query, pool }) =>
      query(
        'INSERT INTO markline_chosen_batches VALUES (?, ?, ?) ON CONFLICT (pool, owner) DO UPDATE SET name = excluded.name',
        ...[pool, this.lease.owner, batch],
      ),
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
    // Locked in one statement, as a verifier locks them, so that neither waits for the other in a circle.
    const parts = [...settlements.map(({ codes }) => codes), unsent].filter(({ length }) => length > 0);
    if (parts.length > 1) await books.find(parts.flat());
    const settled = await settle(books, target.name, settlements, { device, job: settledOn });
    const returning = (await books.find(unsent)).filter(({ feeder }) => feeder === target.name);
    await giveBack(books, returning, { device, job: track?.job });
    if (foreign) settled.push(...(await this.setAside(books, target.name, foreign)));
    const claimed = track ? await this.claim(books, entry.claim ?? 0, target, track) : [];
    const next = track && { ...track, pending: [...track.pending, ...claimed] };
    await this.lease.renew(books, target, next);
    if (claimed.length > 0) noteFed(target.name, books.standing.uid);
    return { settled, claimed, track: next, ...(await this.stock(books)) };
  }

  private async claim(books: Books, count: number, target: Target, { job }: Track): Promise<string[]> {
    if (count <= 0 || books.standing.hold) return [];
    const isReal = await this.admit(books);
    const batch = await batchIn(books, await this.batchName(books));
    const { device } = this.consumer;
    return batch === null ? [] : claim(books, { count, batch, device, job, feeder: target.name, isReal });
  }

  /** A free code cannot have come to the device from this ledger as it is now. */
  private async setAside(
    books: Books,
    target: string,
    { values, origin }: ForeignValues,
  ): Promise<SettledCode[]> {
    const { device, isSimulated } = this.consumer;
    const found = new Map(Array.from((await books.recognise(values)).values(), (code) => [code.seq, code]));
    const free = [...found.values()].filter(({ state }) => state === 'free').sort(inPoolOrder);
    const last = free.at(-1);
    if (!last) return [];
    // Labels are often saved with the list's first code as their sample, and two products' serials may overlap.
    const isSample =
      origin === 'standing' &&
      (isPlaceholder(last.code) || (await oldestFree(books, 1, last.batch))[0]?.seq === last.seq);
    const isAlarming = origin !== 'other' && !isSample && !wasLastFedByAnother(target, books.standing.uid);
    if (isAlarming && !isSimulated)
      await books.putOnHold(`${device} holds ${quote(last.code)}, which it calls free`, last.code);
    await books.move(free, 'unknown', { device, reason: 'it was found on the device while it was free' });
    return free.map(({ code }) => ({ code, state: 'unknown' }));
  }

  private async stock(books: Books): Promise<Stock> {
    const batch = await this.batchName(books);
    const id = await batchIn(books, batch);
    return { free: id === null ? 0 : (await books.counts(id)).free, hold: books.standing.hold, batch };
  }

  /** The one that `choose` stored last, or else the one that the feeder is set to. Any, if there is none. */
  private async batchName({ query, pool }: Books): Promise<string | undefined> {
    const { batch, mayChoose } = this.consumer;
    const sql = 'SELECT name FROM markline_chosen_batches WHERE pool = ? AND owner = ?';
    const [row] = mayChoose ? await query(sql, pool, this.lease.owner) : [];
    return row ? String(row.name) : batch;
  }

  private admit(books: Books): Promise<boolean> {
    return admit(this.pool, books, this.consumer.isSimulated ? 'simulator' : 'device');
  }
}

/** What people type where a value will go, such as 12345 or 99999. */
const isPlaceholder = (value: string): boolean => /^(.)\1{2,}$|^0*123(4(5(6(7(8(90?)?)?)?)?)?)?$/.test(value);

/** Null for a batch that no import has named yet. */
async function batchIn(books: Books, name: string | undefined): Promise<number | null | undefined> {
  return name === undefined ? undefined : ((await books.batchNamed(name)) ?? null);
}

async function settle(
  books: Books,
  target: string,
  settlements: readonly Settlement[],
  noted: Circumstances,
): Promise<SettledCode[]> {
  const settled: SettledCode[] = [];
  for (const { codes, state, reason } of settlements) {
    const found = await books.find(codes);
    // A voided code that turns up on the device after all is no longer certain.
    const isOwn = (stored: StoredCode): boolean =>
      stored.feeder === target ||
      (stored.state === 'voided' && state === 'unknown' && stored.seen === SEEN.never);
    await books.move(found.filter(isOwn), state, { ...noted, reason });
    for (const stored of found) {
      if (isProved(stored)) settled.push({ code: stored.code, state: 'printed' });
      else if (isOwn(stored)) settled.push({ code: stored.code, state });
    }
  }
  return settled;
}
