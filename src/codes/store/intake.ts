import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { MarklineError, notSent, quote } from '../../errors';
import { identityOf } from '../../gs1';
import { WITHDRAWN } from '../../link/request-queue';
import { RESERVE_TEXT } from '../../store/room';
import { type Books, NO_BATCH, type Transact } from './books';
import { Pace } from './pace';
import { type NewCode, siftTwins } from './twins';

export interface Added {
  added: number;
  /** Already in the pool, or earlier in the same list. */
  duplicates: number;
  /** How many another pool has too, if any. */
  shared?: number;
}

/** Gives the codes, and refuses the whole list by throwing. After an empty chunk, `sofar` is up to date. */
export type CodeSource = (
  sofar: Readonly<Added>,
  signal: AbortSignal,
) => Iterable<readonly string[]> | AsyncIterable<readonly string[]>;

export interface IntakeStore {
  readonly transact: Transact;
  /** How many bytes the store may still grow by. */
  room(): Promise<number>;
  /** Many codes were added or removed. */
  tidy(): Promise<void>;
}

export interface IntakeOptions {
  readonly reason: string;
  readonly batch?: string;
  /** Does all but the last step, and then takes the codes out again. */
  readonly dryRun?: boolean;
  readonly isTest: boolean;
  readonly signal: AbortSignal;
  readonly progress?: (text: string) => void;
  /** Sees the codes once they are stored, and may refuse the list by throwing. */
  readonly inspect?: (codes: readonly NewCode[]) => Promise<void>;
  /** Sees the pool with its new codes, which begin at `from`, before anyone can claim them. */
  readonly beforeCommit?: (books: Books, from: number) => Promise<void>;
}

/** Begins the token of an import whose codes will never count. */
export const DRY = 'dry';
export const IMPORT_LEASE_MS = 10_000;
const RETRY_MS = 100;
const WORTH_TIDYING = 10_000;
/** The text that waits in memory for one step. */
const MAX_STEP_CHARACTERS = 2_000_000;
/** One statement's values are encoded in one go, on the event loop. */
const MAX_PART = { codes: 8000, characters: 250_000 };
/** At worst a code changes a page of each index, in the write-ahead log and then in the file. */
const WORST_BYTES_PER_CODE = 16 * 1024;

/** A step of a hundred codes fits into the disk's reserve. */
const fitting = (size: number, room: number): number =>
  Math.floor(Math.min(size, Math.max(100, room / WORST_BYTES_PER_CODE)));

/**
 * One import. Its codes go in above the pool's mark in short transactions, so that feeding goes on.
 * The last one raises that mark, which makes all of them count at once.
 */
export class Intake {
  private readonly token: string;
  private differing?: { readonly first: string; count: number };
  private readonly tally = { added: 0, duplicates: 0 };
  private readonly pace = new Pace((work) => this.holdingTurn(work));
  private waiting: NewCode[] = [];
  private mark = 0;
  private seq = 0;
  private batch = NO_BATCH;

  constructor(
    private readonly store: IntakeStore,
    private readonly options: IntakeOptions,
  ) {
    this.token = `${options.dryRun ? DRY : ''}${randomUUID()}`;
  }

  get warnings(): string[] {
    if (!this.differing) return [];
    const { count, first } = this.differing;
    return [
      `${count} of the duplicates, such as ${quote(first)}, have other data than the pool's code with that key and serial. ` +
        "If the pool's codes are the wrong ones, settle them as voided and import this list again.",
    ];
  }

  async run(source: CodeSource): Promise<Added> {
    const { signal, dryRun } = this.options;
    await this.takeTurn();
    try {
      await this.dropLeftovers();
      for await (const chunk of source(this.tally, signal)) {
        for (const code of chunk) this.waiting.push({ code, gs1: identityOf(code) });
        await nextTurn();
        while (this.waiting.length >= (chunk.length === 0 ? 1 : this.enough)) await this.storeSome();
      }
      while (this.waiting.length > 0) await this.storeSome();
      this.requireWanted();
      if (!dryRun) await this.holdingTurn((books) => this.publish(books));
      return this.tally;
    } finally {
      const finishing = this.finish();
      if (!signal.aborted) await finishing;
    }
  }

  /** How many waiting codes fill a step. */
  private get enough(): number {
    return Math.min(this.pace.size, MAX_STEP_CHARACTERS / (this.waiting[0]?.code.length ?? 1));
  }

  /** Waits for another gateway's import. */
  private async takeTurn(): Promise<void> {
    const take = async (books: Books): Promise<boolean> => {
      const { query, pool, dialect } = books;
      const [row] = await query(
        `UPDATE markline_pools SET importer = ?, importer_time = ${dialect.now} WHERE id = ?
          AND (importer IS NULL OR abs(importer_time - ${dialect.now}) > ${IMPORT_LEASE_MS}) RETURNING mark`,
        ...[this.token, pool],
      );
      if (!row) return false;
      this.seq = this.mark = Number(row.mark);
      if (this.options.batch !== undefined) this.batch = await numberBatch(books, this.options.batch);
      return true;
    };
    while (!(await this.store.transact(take))) {
      if (this.options.signal.aborted) throw notSent(WITHDRAWN);
      await delay(RETRY_MS);
    }
  }

  private async storeSome(): Promise<void> {
    this.requireWanted();
    const room = await this.store.room();
    if (room < 0) {
      const problem = `the ledger's disk is full, but for the ${RESERVE_TEXT} that are kept for printing`;
      throw new MarklineError('NOT_SENT', `${problem}. No code was added. Make room, and send it again.`);
    }
    const parts: NewCode[][] = [];
    const added = await this.pace.step(async (books, size) => {
      const [before, end] = [this.seq, this.seq + fitting(size, room)];
      while (this.seq < end && this.waiting.length > 0) {
        const part = this.takeWaiting(Math.min(end - this.seq, MAX_PART.codes));
        await this.insert(books, part);
        this.seq += part.length;
        parts.push(part);
      }
      return countAbove(books, before);
    });
    this.tally.added += added;
    this.tally.duplicates += parts.reduce((sum, { length }) => sum + length, 0) - added;
    for (const part of parts) await this.options.inspect?.(part);
    this.options.progress?.(`${this.options.dryRun ? 'checking' : 'adding'} ${this.tally.added}`);
  }

  private takeWaiting(most: number): NewCode[] {
    let characters = 0;
    const end = this.waiting.findIndex(
      ({ code }, at) => at >= most || (characters += code.length) > MAX_PART.characters,
    );
    return this.waiting.splice(0, end < 0 ? Infinity : end);
  }

  /** In the order of the indexes, so that each of their pages is written once. */
  private async insert(books: Books, given: readonly NewCode[]): Promise<void> {
    const { query, dialect, pool } = books;
    const { fresh: codes, differing } = await siftTwins(books, given);
    if (differing[0]) (this.differing ??= { first: differing[0].code, count: 0 }).count += differing.length;
    await query(
      `INSERT INTO markline_codes (pool, seq, code, state, batch) SELECT ?, ? + n, code, 'free', ?
        FROM ${dialect.list} WHERE true ORDER BY code, n ON CONFLICT DO NOTHING`,
      ...[pool, this.seq, this.batch, codes.map(({ code }) => code)],
    );
    if (codes.some(({ gs1 }) => gs1))
      await query(
        `INSERT INTO markline_gs1 SELECT ?, ? + n, code FROM ${dialect.list} WHERE code <> '' ORDER BY code`,
        ...[pool, this.seq, codes.map(({ gs1 }) => gs1?.text ?? '')],
      );
  }

  private async publish(books: Books): Promise<void> {
    const { query, pool } = books;
    const { reason, batch, isTest } = this.options;
    if (batch !== undefined)
      await query(
        'INSERT INTO markline_batches VALUES (?, ?, ?) ON CONFLICT DO NOTHING',
        pool,
        this.batch,
        batch,
      );
    if (this.tally.added === 0) return;
    if (books.standing.usage !== 'earlier') await books.useAs(isTest ? 'test' : 'new');
    await query('UPDATE markline_pools SET mark = ? WHERE id = ?', this.seq, pool);
    await query(
      `INSERT INTO markline_imports (pool, last_seq, time, reason, batch, first_seq, next_seq)
        VALUES (?, ?, ?, ?, ?, ?, ?)`,
      ...[pool, this.seq, books.time, reason, this.batch, this.mark + 1, this.mark + 1],
    );
    books.changeIn(this.batch).free += this.tally.added;
    books.standing.mark = this.seq;
    await this.options.beforeCommit?.(books, this.mark + 1);
  }

  /** Removes what lies above the mark. That is read anew, since a commit that was not answered may have raised it. */
  private async dropLeftovers(): Promise<boolean> {
    let hasDropped = false;
    const drop = async ({ query, pool, standing: { mark } }: Books, size: number): Promise<boolean> => {
      const [top] = await query(
        'SELECT seq FROM markline_codes WHERE pool = ? ORDER BY seq DESC LIMIT 1',
        pool,
      );
      if (!(Number(top?.seq) > mark)) return false;
      const keep = Math.max(mark, Number(top?.seq) - fitting(size, await this.store.room()));
      for (const table of ['markline_codes', 'markline_gs1'])
        await query(`DELETE FROM ${table} WHERE pool = ? AND seq > ?`, pool, keep);
      return (hasDropped = true);
    };
    while (await this.pace.step(drop));
    return hasDropped;
  }

  /** If this fails, the lease runs out by itself and the next import clears up. */
  private async finish(): Promise<void> {
    const hasDropped = await this.dropLeftovers().catch(() => false);
    await this.store
      .transact(({ query, pool }) =>
        query('UPDATE markline_pools SET importer = NULL WHERE id = ? AND importer = ?', pool, this.token),
      )
      .catch(() => undefined);
    if (hasDropped || this.tally.added >= WORTH_TIDYING) await this.store.tidy().catch(() => undefined);
  }

  private requireWanted(): void {
    if (this.options.signal.aborted) throw notSent('its sender was closed or redeployed; no code was added');
  }

  private holdingTurn<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    return this.store.transact(async (books) => {
      const held = await books.query(
        `UPDATE markline_pools SET importer_time = ${books.dialect.now} WHERE id = ? AND importer = ? RETURNING id`,
        ...[books.pool, this.token],
      );
      if (held.length === 0) throw notSent('another import has taken over; no code was added');
      return work(books);
    });
  }
}

async function countAbove({ query, pool }: Books, seq: number): Promise<number> {
  const [row] = await query('SELECT count(*) AS n FROM markline_codes WHERE pool = ? AND seq > ?', pool, seq);
  return Number(row?.n);
}

/** A new batch gets its row only with the last step, so that a refused import leaves no name behind. */
async function numberBatch(books: Books, name: string): Promise<number> {
  const known = await books.batchNamed(name);
  if (known !== undefined) return known;
  const [last] = await books.query('SELECT max(id) AS id FROM markline_batches WHERE pool = ?', books.pool);
  return Number(last?.id ?? NO_BATCH) + 1;
}
