/** The reads on their way into the ledger. One that was rejected for the wait is still stored, when the ledger is back. */
import { hasCode } from '../../errors';
import type { Books } from '../store/books';
import { beginGap, endGap, noteConnection } from '../store/gaps';
import { isStored, type Receipt } from '../store/reads';
import { admit } from '../usage';
import type { Arrival } from './first-looks';
import { type Judged, observerOf, recordLateness, recordReads, type Station } from './record';
import type { Scan } from './scans';

export interface Entry<Answer = never> extends Arrival {
  readonly isSimulated: boolean;
  /** One product's codes. None for a `change`. */
  readonly scans: readonly Scan[];
  readonly change?: 'started' | 'connected' | 'disconnected' | 'stopped';
  /** Why it was rejected without the ledger, once that has happened. */
  lateness?: string;
  /** Present while its product waits for a verdict. */
  answer?: (verdict: Answer) => void;
}

/** What the ledger has made of an entry, or why it will have none of it. */
export type Outcome = readonly Judged[] | Error;

interface Written {
  readonly outcomes: readonly Outcome[];
  readonly receipt?: Receipt;
}

export const MAX_WAITING_READS = 10_000;
const READS_PER_TRANSACTION = 200;

export class Backlog<Answer> {
  readonly entries: Entry<Answer>[] = [];
  private size = 0;
  /** Stands for the latest run of entries that found no room. */
  private shortfall?: Entry<Answer>;
  /** The last transaction, from when its work is done until it is known whether its commit was. */
  private inDoubt?: Written;
  /** Codes that were stored as good, though their products had been rejected by then. */
  private readonly toCorrect = new Map<string, string>();

  constructor(
    private readonly station: Station,
    private readonly onOutcome: (entry: Entry<Answer>, outcome: Outcome) => void,
  ) {}

  get isEmpty(): boolean {
    return this.entries.length === 0 && this.toCorrect.size === 0;
  }

  /** False if there is no room. What is left out is then stored as a gap, so that no report claims to have seen it. */
  add(entry: Entry<Answer>): boolean {
    const hasRoom = this.size + weightOf(entry) <= MAX_WAITING_READS;
    if (!hasRoom && this.entries.at(-1) === this.shortfall) {
      this.entries.pop();
      this.size--;
    }
    const { time, since, isSimulated } = entry;
    const change = entry.change === 'disconnected' ? entry.change : 'connected';
    const kept = hasRoom ? entry : (this.shortfall = { time, since, isSimulated, scans: [], change });
    this.size += weightOf(kept);
    this.entries.push(kept);
    return hasRoom;
  }

  /** Stores the oldest entries in one transaction. */
  async store(): Promise<void> {
    const { written, corrected } = await this.station.pool.transactAtOnce(async (books) => {
      const { inDoubt } = this;
      if (inDoubt?.receipt && (await isStored(books, inDoubt.receipt))) this.conclude(inDoubt);
      this.inDoubt = undefined;
      const corrected = [...this.toCorrect.keys()];
      const [lateness = ''] = this.toCorrect.values();
      await recordLateness(books, this.station, corrected, lateness);
      // Chosen only now, so that the reads which came during the wait for the ledger are among them.
      return { written: (this.inDoubt = await this.write(books, this.nextGroup())), corrected };
    });
    for (const code of corrected) this.toCorrect.delete(code);
    this.conclude(written);
  }

  /** Reads from the same kind of source, or one change of the connection. */
  private nextGroup(): Entry<Answer>[] {
    const [first] = this.entries;
    if (!first || first.scans.length === 0) return this.entries.slice(0, 1);
    let reads = 0;
    const end = this.entries.findIndex(({ scans, isSimulated }) => {
      const isFull = reads >= READS_PER_TRANSACTION;
      reads += scans.length;
      return isFull || scans.length === 0 || isSimulated !== first.isSimulated;
    });
    return this.entries.slice(0, end < 0 ? undefined : end);
  }

  private async write(books: Books, group: readonly Entry<Answer>[]): Promise<Written> {
    const { station } = this;
    const [first] = group;
    if (!first) return { outcomes: [] };
    try {
      if (first.isSimulated) await admit(station.pool, books, 'simulator');
    } catch (error) {
      if (!hasCode(error, 'INVALID_INPUT')) throw error;
      return { outcomes: group.map(() => error) };
    }
    const { change, time } = first;
    if (change === undefined) {
      const { judged, receipt } = await recordReads(books, station, group);
      return { outcomes: judged, receipt };
    }
    // A connection that begins while no gap is open follows a restart of the reader's node.
    if (change !== 'stopped')
      await beginGap(books, observerOf(station), change === 'disconnected' ? time : undefined);
    // One that is removed must not leave its gap open for good. Its next start takes the gap up again.
    if (change === 'connected' || change === 'stopped') await endGap(books, observerOf(station), time);
    if (change === 'connected') await noteConnection(books, observerOf(station), time);
    return { outcomes: [[]] };
  }

  private conclude({ outcomes }: Written): void {
    this.inDoubt = undefined;
    for (const [at, entry] of this.entries.splice(0, outcomes.length).entries()) {
      const outcome = outcomes[at] ?? [];
      this.size -= weightOf(entry);
      if (entry.lateness !== undefined && !(outcome instanceof Error))
        for (const { verdict, repeat, stored } of outcome)
          if (verdict === 'good' && !repeat && stored) this.toCorrect.set(stored.code, entry.lateness);
      this.onOutcome(entry, outcome);
    }
  }
}

const weightOf = ({ scans }: Entry): number => Math.max(1, scans.length);
