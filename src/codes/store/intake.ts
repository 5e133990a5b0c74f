import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { notSent } from '../../errors';
import { WITHDRAWN } from '../../link/request-queue';
import type { Books, Transact } from './books';

export interface Added {
  added: number;
  /** Already in the pool, or earlier in the same list. */
  duplicates: number;
}

/** Gives the codes, and refuses the whole list by throwing. After a short chunk, `sofar` is up to date. */
export type CodeSource = (sofar: Readonly<Added>) => Iterable<string[]>;

/** Codes per transaction while others claim: few enough that they do not wait long. */
export const CHUNK = 2500;
/** Otherwise. Each transaction rewrites much of the index, so fewer are far quicker. */
const UNDISTURBED_CHUNK = 20_000;
const LEASE_MS = 10_000;
const RETRY_MS = 100;

/**
 * One import. Its codes go in above the pool's `last_seq` in short transactions, so that feeding goes on.
 * The last one raises that mark, which makes all of them count at once.
 */
export class Intake {
  private readonly token = randomUUID();

  constructor(
    private readonly transact: Transact,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async run(source: CodeSource, reason: string, progress?: (text: string) => void): Promise<Added> {
    let seq = await this.takeTurn();
    const tally = { added: 0, duplicates: 0 };
    try {
      await this.dropLeftovers(seq);
      let size = CHUNK;
      let codes: string[] = [];
      const store = async (): Promise<void> => {
        const added = await this.step(async (books) => {
          size = (await isInUse(books)) ? CHUNK : UNDISTURBED_CHUNK;
          return insert(books, seq, codes);
        });
        seq += codes.length;
        tally.added += added;
        tally.duplicates += codes.length - added;
        codes = [];
        progress?.(`adding ${tally.added}`);
      };
      for (const chunk of source(tally)) {
        await (codes.push(...chunk) >= size || chunk.length < CHUNK ? store() : nextTurn());
      }
      if (codes.length > 0) await store();
      await this.step((books) => publish(books, seq, tally.added, reason));
      return tally;
    } finally {
      // If this fails, the lease runs out by itself.
      await this.transact(({ query, pool }) =>
        query('UPDATE markline_pools SET importer = NULL WHERE id = ? AND importer = ?', pool, this.token),
      ).catch(() => undefined);
    }
  }

  /** Waits for another gateway's import, and resolves to the pool's mark. */
  private async takeTurn(): Promise<number> {
    for (;;) {
      const [row] = await this.transact(({ query, pool }) =>
        query(
          `UPDATE markline_pools SET importer = ?, importer_time = ? WHERE id = ?
            AND (importer IS NULL OR abs(importer_time - ?) > ${LEASE_MS}) RETURNING last_seq`,
          ...[this.token, Date.now(), pool, Date.now()],
        ),
      );
      if (row) return Number(row.last_seq);
      if (this.signal?.aborted) throw notSent(WITHDRAWN);
      await delay(RETRY_MS);
    }
  }

  private async dropLeftovers(mark: number): Promise<void> {
    const drop = async ({ query, pool }: Books): Promise<boolean> => {
      const [row] = await query('SELECT max(seq) AS top FROM markline_codes WHERE pool = ?', pool);
      const keep = Math.max(mark, Number(row?.top) - CHUNK);
      await query('DELETE FROM markline_codes WHERE pool = ? AND seq > ?', pool, keep);
      return keep > mark;
    };
    while (await this.step(drop));
  }

  private step<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    if (this.signal?.aborted) throw notSent('its sender was closed or redeployed; no code was added');
    return this.transact(async (books) => {
      const held = await books.query(
        'UPDATE markline_pools SET importer_time = ? WHERE id = ? AND importer = ? RETURNING id',
        ...[Date.now(), books.pool, this.token],
      );
      if (held.length === 0) throw notSent('another import has taken over; no code was added');
      return work(books);
    });
  }
}

async function isInUse({ query }: Books): Promise<boolean> {
  const [row] = await query(
    `SELECT (SELECT max(time) FROM markline_feeders) AS fed,
      (SELECT time FROM markline_history ORDER BY id DESC LIMIT 1) AS changed`,
  );
  return Math.max(Number(row?.fed), Number(row?.changed)) > Date.now() - LEASE_MS;
}

async function insert({ query, dialect, pool }: Books, after: number, codes: string[]): Promise<number> {
  await query(
    `INSERT INTO markline_codes (pool, seq, code, state) SELECT ?, ? + n, code, 'free' FROM ${dialect.list}
      WHERE true ON CONFLICT DO NOTHING`,
    ...[pool, after, codes],
  );
  const [row] = await query(
    'SELECT count(*) AS added FROM markline_codes WHERE pool = ? AND seq > ?',
    pool,
    after,
  );
  return Number(row?.added);
}

async function publish(books: Books, mark: number, added: number, reason: string): Promise<void> {
  if (added === 0) return;
  const { query, pool } = books;
  await query('UPDATE markline_pools SET last_seq = ? WHERE id = ?', mark, pool);
  await query('INSERT INTO markline_imports VALUES (?, ?, ?, ?)', pool, mark, Date.now(), reason);
  books.change.free += added;
}
