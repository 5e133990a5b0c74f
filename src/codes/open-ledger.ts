import { existsSync } from 'node:fs';
import { MarklineError, quote } from '../errors';
import { Access, type Opened } from '../store/access';
import { type Database, type Query, STORE_TIMEOUT_MS, type TransactionOptions } from '../store/database';
import { openPostgres } from '../store/postgres';
import { SqliteDatabase } from '../store/sqlite';
import { ClaimLog } from './claim-log';
import { ledgerName, type LedgerOptions } from './pool-options';
import { Books } from './store/books';
import { withHistory } from './store/records';
import { type PoolKey, preparePool } from './store/schema';
import { readStanding, remembers, type Standing, type Witness } from './store/standing';

export interface LedgerObserver {
  notice(text: string): void;
  warning(text: string): void;
}

const gone = (): MarklineError =>
  new MarklineError(
    'NOT_SENT',
    'the ledger was deleted or replaced while it was in use. Nothing was changed. Put it back, or restart the flow to begin a new one.',
  );

const lacks = ({ code, time }: Witness): string =>
  `it does not know that ${quote(code)} was handed out at ${new Date(time).toISOString()}`;

/** A pool's way to its store. It opens it on first use and after a loss, and checks each time what it has found. */
export class OpenLedger {
  readonly log: ClaimLog;
  /** As the latest transaction saw it. */
  standing?: Standing;
  // Truly private, so that logging the pool cannot show a password.
  readonly #options: LedgerOptions;
  private readonly access = new Access({
    subject: 'pool',
    connect: () => this.connect(),
    prepare: (database) => this.prepare(database),
  });

  constructor(
    options: LedgerOptions,
    private readonly observer: LedgerObserver,
  ) {
    this.#options = options;
    const { claimLog = options.store !== 'postgres' && `${options.file}.claims` } = options;
    this.log = new ClaimLog(claimLog || undefined);
  }

  async database(): Promise<Database> {
    return (await this.access.opened()).database;
  }

  /** Resolves once the changes are in the ledger, and the codes handed out are in the claim log. */
  async transact<Result>(
    work: (books: Books) => Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result> {
    const opened = await this.access.opened();
    // A log that cannot be written must not cost more codes with each try.
    if (this.log.hasFailed) await this.log.flush();
    const outcome = await opened.database.transaction(async (query) => {
      const books = await this.openBooks(query, opened, { witness: this.log.witness });
      // The hold must be stored even if the work then fails.
      if (await this.holdIfBehind(books)) return undefined;
      const result = await work(books);
      const used = books.handedOut.length > 0 ? await books.used() : 0;
      await books.close();
      return { books, result, used };
    }, options);
    if (!outcome) return this.transact(work, options);
    const { books, result, used } = outcome;
    this.standing = books.standing;
    if (books.handedOut.length > 0) await this.log.append(books.time, used, books.handedOut);
    return result;
  }

  async read<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    const opened = await this.access.opened();
    return opened.database.read(async (query) => work(await this.openBooks(query, opened, { lock: '' })));
  }

  close(): Promise<void> {
    return this.access.close();
  }

  private async openBooks(
    query: Query,
    opened: Opened<PoolKey>,
    { lock, witness }: { lock?: string; witness?: Witness } = {},
  ): Promise<Books> {
    const standing = await readStanding(query, opened.key, witness);
    if (standing) return new Books(query, opened.database.dialect, standing, lock);
    opened.isReplaced = true;
    throw gone();
  }

  private async holdIfBehind(books: Books): Promise<boolean> {
    if (books.standing.hold || books.standing.isWitnessed) return false;
    // Another pool on the same log may have recovered the ledger since.
    await this.log.samples();
    const { witness } = this.log;
    if (!witness || (await remembers(books.query, books.pool, witness))) return false;
    await books.putOnHold(lacks(witness));
    return true;
  }

  private async prepare(database: Database): Promise<PoolKey> {
    const key = await preparePool(database, {
      name: ledgerName(this.#options),
      // Someone may be half-way through putting it back.
      mayCreate: this.standing === undefined,
      onMigrating: (version) =>
        this.observer.notice(`bringing the ledger to format ${version}; this can take minutes`),
    });
    if (!key) throw gone();
    await database.adopt?.();
    await this.compareWithThePast({ database, key, isReplaced: false });
    return key;
  }

  private async connect(): Promise<Database> {
    const options = this.#options;
    const { timeout = STORE_TIMEOUT_MS } = options;
    if (options.store === 'postgres') return openPostgres(options.url, timeout);
    if (this.standing && !existsSync(options.file)) throw gone();
    return SqliteDatabase.open(options.file, timeout);
  }

  /** Older claims are checked too: an old file under a newer write-ahead log has only the latest ones. */
  private async compareWithThePast(opened: Opened<PoolKey>): Promise<void> {
    const problem = await this.log.prepare();
    if (problem) this.observer.warning(problem);
    const samples = await this.log.samples();
    const before = this.standing;
    this.standing = await opened.database.transaction(async (query) => {
      const books = await this.openBooks(query, opened);
      for (const sample of samples) {
        const [record] = await withHistory(books, [...(await books.recognise([sample.code])).values()]);
        if (record && record.history.length > 1) continue;
        await books.putOnHold(lacks(sample));
        break;
      }
      if (before?.usage === 'real' && before.uid !== opened.key.uid)
        await books.putOnHold('another ledger has taken the place of the one that was in use');
      return books.standing;
    });
  }
}
