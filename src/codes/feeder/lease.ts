import { randomUUID } from 'node:crypto';
import { invalidInput } from '../../errors';
import { textAt } from '../../store/database';
import { type Books, BY_CODE } from '../store/books';
import { alreadyFed } from './reservations';
import type { Target } from './target';
import { readTrack, type Track } from './track';

/** A feeder that has not written for this long counts as gone. */
export const LEASE_MS = 15_000;

/** By the database's clock, and in both directions: a clock that was set back must not prolong a lease. */
const isHeld = ({ dialect }: Books): string => `(token <> '' AND abs(time - ${dialect.now}) < ${LEASE_MS})`;

export interface LeftTrack {
  readonly target: string;
  readonly track: Track | undefined;
}

/** A feeder's row in the ledger, which keeps other feeders off its target and holds its track. */
export class Lease {
  private readonly token = randomUUID();
  /** Only a new feeder can be its owner's successor. Later, the same name is a clone's. */
  private isNew = true;

  constructor(
    readonly owner: string,
    private readonly formerOwner = owner,
  ) {}

  /** Takes the target over, with what was under way there. Refuses while a feeder of any pool has it. */
  async take(books: Books, target: Target): Promise<Track | undefined> {
    const { query, pool, dialect } = books;
    await query(dialect.exclude);
    const holders = await query(
      `SELECT owner FROM markline_feeders WHERE target = ? AND is_resolved = 1 AND token <> ? AND ${isHeld(books)}`,
      ...[target.name, this.token],
    );
    if (holders.some(({ owner }) => !this.isNew || owner !== this.owner)) throw alreadyFed(target.name);
    // A predecessor that fed from another pool is fenced off too.
    await query(
      "UPDATE markline_feeders SET token = '' WHERE target = ? OR token = ?",
      target.name,
      this.token,
    );
    const [row] = await query(
      `INSERT INTO markline_feeders VALUES (?, ?, ?, ?, ${dialect.now}, NULL, 1) ON CONFLICT (pool, target) DO UPDATE
        SET owner = excluded.owner, token = excluded.token, time = excluded.time, is_resolved = 1 RETURNING track`,
      ...[pool, target.name, this.owner, this.token],
    );
    const track = readTrack(row ? textAt(row, 'track') : null) ?? (await adoptFormat1(books, target));
    await this.renew(books, target, track);
    this.isNew = false;
    return track;
  }

  /** Stores the track. Throws if another feeder has the target now, which undoes the whole transaction. */
  async renew({ query, pool, dialect }: Books, { name }: Target, track: Track | undefined): Promise<void> {
    const held = await query(
      `UPDATE markline_feeders SET track = ?, time = ${dialect.now} WHERE pool = ? AND target = ? AND token = ?
        RETURNING target`,
      ...[track ? JSON.stringify(track) : null, pool, name, this.token],
    );
    if (held.length === 0)
      throw invalidInput(`another feeder has taken over ${name}. Remove one of the two.`);
  }

  /** Lets another feeder take over at once. */
  async release({ query, pool }: Books): Promise<void> {
    await query("UPDATE markline_feeders SET token = '' WHERE pool = ? AND token = ?", pool, this.token);
  }

  /** Removes the rows of the devices and fields that this owner was set to before, and nobody has now. */
  async dropEarlier(books: Books): Promise<LeftTrack[]> {
    const rows = await books.query(
      `DELETE FROM markline_feeders WHERE pool = ? AND owner IN (?, ?) AND token <> ? AND NOT ${isHeld(books)}
        RETURNING target, track`,
      ...[books.pool, this.owner, this.formerOwner, this.token],
    );
    return rows.map((row) => ({ target: String(row.target), track: readTrack(textAt(row, 'track')) }));
  }
}

/** Moves what a feeder of format 1 had under way to the target's new name. */
async function adoptFormat1(books: Books, target: Target): Promise<Track | undefined> {
  const { query, pool, dialect } = books;
  const rows = await query(
    'SELECT target, track FROM markline_feeders WHERE pool = ? AND is_resolved = 0 ORDER BY time DESC',
    pool,
  );
  for (const row of rows) {
    const [name, track] = [String(row.target), readTrack(textAt(row, 'track'))];
    if (!track || !target.wasCalled(name, track)) continue;
    await query('DELETE FROM markline_feeders WHERE pool = ? AND target = ?', pool, name);
    await query(
      `UPDATE markline_codes ${dialect.through(BY_CODE)} SET feeder = ?
        WHERE pool = ? AND code ${dialect.inList} AND feeder = ?`,
      ...[target.name, pool, track.pending, name],
    );
    return track;
  }
  return undefined;
}
