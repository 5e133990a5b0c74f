import { randomUUID } from 'node:crypto';
import { invalidInput } from '../../errors';
import type { CodePool } from '../pool';
import type { Circumstances, SettledState } from '../states';
import type { Books } from '../store/books';
import { claim as take, giveBack } from '../store/claims';
import { textAt } from '../../store/database';
import { giveUp, readTrack, type Settlement, type Track } from './track';

export interface SettledCode {
  readonly code: string;
  readonly state: SettledState;
}

/** A feeder that has not written for this long counts as gone. */
export const LEASE_MS = 15_000;

export interface Entry {
  readonly settlements?: readonly Settlement[];
  /** The job on which those were settled. */
  readonly settledOn?: string;
  /** Claimed, but certainly never written. */
  readonly unsent?: readonly string[];
  readonly track: Track | undefined;
  readonly claim?: number;
}

export interface Recorded {
  readonly settled: SettledCode[];
  readonly claimed: string[];
  /** With the claimed codes. */
  readonly track: Track | undefined;
  readonly free: number;
}

/** A feeder's side of the ledger. Settlements, claims and its track are always stored together. */
export class Journal {
  private readonly token = randomUUID();

  constructor(
    private readonly pool: CodePool,
    /** The device and its field. */
    private readonly target: string,
    private readonly owner: string,
    private readonly device: string,
  ) {}

  /** Takes the field over, with what was under way there. Refuses while another feeder has it. */
  open(): Promise<{ track: Track | undefined; settled: SettledCode[] }> {
    const { target, owner, token } = this;
    return this.pool.transact(async (books) => {
      const { query, pool } = books;
      const [row] = await query(
        `INSERT INTO markline_feeders VALUES (?, ?, ?, ?, ?, NULL, 0) ON CONFLICT (pool, target) DO UPDATE
          SET owner = excluded.owner, token = excluded.token, time = excluded.time
          WHERE markline_feeders.owner = excluded.owner OR markline_feeders.time < excluded.time - ${LEASE_MS}
          RETURNING track`,
        ...[pool, target, owner, token, Date.now()],
      );
      if (!row) throw invalidInput(`another feeder is already feeding ${target}. Remove one of the two.`);
      return { track: readTrack(textAt(row, 'track')), settled: await this.abandonEarlierTargets(books) };
    });
  }

  record({ settlements = [], settledOn, unsent = [], track, claim = 0 }: Entry): Promise<Recorded> {
    const { target, device } = this;
    return this.pool.transact(async (books) => {
      const settled = await this.settle(books, target, settlements, { device, job: settledOn });
      const returning = (await books.find(unsent)).filter(({ feeder }) => feeder === target);
      await giveBack(books, returning, { device, job: track?.job });
      const claimed = track ? await take(books, { count: claim, device, job: track.job, feeder: target, isReal: true }) : [];
      const next = track && { ...track, pending: [...track.pending, ...claimed] };
      const held = await books.query(
        'UPDATE markline_feeders SET track = ?, time = ? WHERE pool = ? AND target = ? AND token = ? RETURNING target',
        ...[next ? JSON.stringify(next) : null, Date.now(), books.pool, target, this.token],
      );
      if (held.length === 0)
        throw invalidInput(`another feeder has taken over ${target}. Remove one of the two.`);
      return { settled, claimed, track: next, free: (await books.counts()).free };
    });
  }

  /** Lets another feeder take over at once. */
  async release(): Promise<void> {
    await this.pool.transact(({ query, pool }) =>
      query('UPDATE markline_feeders SET time = 0 WHERE pool = ? AND token = ?', pool, this.token),
    );
  }

  private async settle(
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
      for (const { code } of found.sort((first, second) => first.seq - second.seq))
        settled.push({ code, state });
    }
    return settled;
  }

  /** Nobody will look again at a device or field that this feeder was set to before. */
  private async abandonEarlierTargets(books: Books): Promise<SettledCode[]> {
    const rows = await books.query(
      'DELETE FROM markline_feeders WHERE pool = ? AND owner = ? AND time < ? RETURNING target, track',
      ...[books.pool, this.owner, Date.now() - LEASE_MS],
    );
    const settled: SettledCode[] = [];
    for (const row of rows) {
      const track = readTrack(textAt(row, 'track'));
      const rest = track ? [giveUp(track, 'its feeder was set to another device or field')] : [];
      settled.push(...(await this.settle(books, String(row.target), rest, { job: track?.job })));
    }
    return settled;
  }
}
