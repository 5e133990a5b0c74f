import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { MarklineError } from '../../errors';
import { Access, type Opened } from '../../store/access';
import { type Database, type Query, STORE_TIMEOUT_MS } from '../../store/database';
import { bringUpToDate, readVersion } from '../../store/format';
import { openPostgres } from '../../store/postgres';
import { SqliteDatabase } from '../../store/sqlite';
import type { QueueStoreOptions } from '../options';
import { Mark } from './mark';
import { QUEUE_FORMAT } from './schema';
import { Sheet, type Standing, toStanding } from './sheet';

export const DEFAULT_NAME = 'default';

export type OnSheet = <Result>(work: (sheet: Sheet) => Result | Promise<Result>) => Promise<Result>;

export interface StoreObserver {
  warning(text: string): void;
  /** The queue has changed, by this gateway's hand or another's. */
  changed(): void;
}

const WENT_BACK = 'its store has gone back in time, as a backup does that is put back';

const gone = (): MarklineError =>
  new MarklineError(
    'NOT_SENT',
    'the queue was deleted or replaced while it was in use. Nothing was changed. Put it back, or restart the flow to begin a new one.',
  );

/** A queue's way to its store. It opens it on first use and after a loss, and checks each time what it has found. */
export class OpenStore {
  /** As the latest transaction saw it. */
  standing?: Standing;
  /** It may lack labels that were printed. */
  hasGoneBack = false;
  // Truly private, so that logging the queue cannot show a password.
  readonly #options: QueueStoreOptions;
  private readonly name: string;
  private readonly mark: Mark;
  private readonly access = new Access({
    subject: 'queue',
    connect: () => this.connect(),
    prepare: (database) => this.prepare(database),
  });

  constructor(
    options: QueueStoreOptions,
    private readonly observer: StoreObserver,
  ) {
    this.#options = options;
    this.name = (options.store === 'postgres' && options.storedAs) || DEFAULT_NAME;
    const { markFile = options.store !== 'postgres' && `${options.file}.mark` } = options;
    this.mark = new Mark(markFile || undefined, (text) => observer.warning(text));
  }

  /** Has the queue to itself, and resolves once the changes are on disk. */
  readonly write: OnSheet = async (work) => {
    const opened = await this.access.opened();
    const { revision } = this.mark;
    const { database } = opened;
    const outcome = await database.transaction(async (query) => {
      const sheet = await this.openSheet(query, opened, database.dialect.lock);
      // The hold must be stored even if the work then fails.
      const done = this.holdIfBehind(sheet.standing, revision) ? undefined : { result: await work(sheet) };
      await sheet.close();
      return { standing: sheet.standing, done };
    });
    this.mark.moveTo(opened.key, outcome.standing.revision);
    this.see(outcome.standing);
    return outcome.done ? outcome.done.result : this.write(work);
  };

  /** For short work that changes nothing. No search holds it up. */
  readonly look: OnSheet = async (work) => {
    const opened = await this.access.opened();
    const { revision } = this.mark;
    const outcome = await opened.database.transaction(async (query) => {
      const sheet = await this.openSheet(query, opened);
      if (sheet.standing.revision < revision) return undefined;
      return { standing: sheet.standing, result: await work(sheet) };
    });
    if (!outcome) return this.write(work);
    this.see(outcome.standing);
    return outcome.result;
  };

  /** Reads beside the transactions, so it may take long. */
  readonly read: OnSheet = async (work) => {
    const opened = await this.access.opened();
    return opened.database.read(async (query) => work(await this.openSheet(query, opened)));
  };

  async database(): Promise<Database> {
    return (await this.access.opened()).database;
  }

  close(): Promise<void> {
    this.mark.close();
    return this.access.close();
  }

  private see(standing: Standing): void {
    // On PostgreSQL an earlier look can end after a later change.
    if (standing.revision <= (this.standing?.revision ?? -1)) return;
    this.standing = standing;
    this.observer.changed();
  }

  private holdIfBehind(standing: Standing, revision: number): boolean {
    if (standing.revision >= revision) return false;
    standing.revision = revision;
    this.hasGoneBack = true;
    if (standing.waiting > 0)
      standing.pause = {
        reason: `${WENT_BACK}, so labels that it calls waiting may be printed already`,
        isHold: true,
      };
    this.observer.warning(`${WENT_BACK}. It does not know the jobs, keys and outcomes that came later.`);
    return true;
  }

  private async openSheet(query: Query, opened: Opened<string>, lock = ''): Promise<Sheet> {
    const [row] = await query(`SELECT * FROM markline_queues WHERE name = ? ${lock}`, this.name);
    if (row?.uid === opened.key) return new Sheet(query, opened.database.dialect, toStanding(row));
    opened.isReplaced = true;
    throw gone();
  }

  private async prepare(database: Database): Promise<string> {
    const uid = await this.identify(database);
    await database.adopt?.();
    if (this.mark.uid !== undefined && this.mark.uid !== uid)
      this.observer.warning(
        'its store is not the one that it had before. It does not know the earlier jobs and keys.',
      );
    this.mark.moveTo(uid, 0);
    return uid;
  }

  private async connect(): Promise<Database> {
    const options = this.#options;
    const { timeout = STORE_TIMEOUT_MS } = options;
    if (options.store === 'postgres') return openPostgres(options.url, timeout, 'queue');
    if (this.standing && !existsSync(options.file)) throw gone();
    return SqliteDatabase.open(options.file, timeout, { subject: 'queue', cacheMiB: 8 });
  }

  /** Resolves to the queue's identity. Once it has been in use, no other takes its place. */
  private async identify(database: Database): Promise<string> {
    const { dialect } = database;
    const before = this.standing?.uid;
    const version = await database.transaction((query) => readVersion(QUEUE_FORMAT, query, dialect));
    if (version === 0 && before !== undefined) throw gone();
    if (version < QUEUE_FORMAT.migrations.length)
      await database.transaction((query) => bringUpToDate(QUEUE_FORMAT, query, dialect), { isLong: true });
    return database.transaction(async (query) => {
      const find = async (): Promise<unknown> =>
        (await query('SELECT uid FROM markline_queues WHERE name = ?', this.name))[0]?.uid;
      if (before === undefined && (await find()) === undefined)
        await query(
          'INSERT INTO markline_queues (name, uid) VALUES (?, ?) ON CONFLICT DO NOTHING',
          this.name,
          randomUUID(),
        );
      const uid = await find();
      if (typeof uid !== 'string' || uid !== (before ?? uid)) throw gone();
      return uid;
    });
  }
}
