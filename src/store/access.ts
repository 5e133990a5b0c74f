import { notSent } from '../errors';
import type { Database } from './database';

export interface Opened<Key> {
  readonly database: Database;
  /** What its user has found in it. */
  readonly key: Key;
  /** Set when that is gone, or is another now. */
  isReplaced: boolean;
}

export interface Opener<Key> {
  /** Names it in errors. */
  readonly subject: string;
  connect(): Promise<Database>;
  prepare(database: Database): Promise<Key>;
}

/** Opens a database on first use, and again after that has failed or what was opened is lost. */
export class Access<Key> {
  isClosed = false;
  private opening?: Promise<Opened<Key>>;

  constructor(private readonly opener: Opener<Key>) {}

  async opened(): Promise<Opened<Key>> {
    if (this.isClosed) throw notSent(`the ${this.opener.subject} was closed or redeployed`);
    const opening = (this.opening ??= this.open());
    const opened = await opening;
    if (!opened.isReplaced && !opened.database.isLost) return opened;
    // The old connection goes first: SQLite's write-ahead log must not meet another file of the same name.
    if (this.opening === opening) this.opening = this.open(opened.database.close());
    return this.opened();
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    await (await this.opening?.catch(() => undefined))?.database.close();
  }

  private async open(closing?: Promise<void>): Promise<Opened<Key>> {
    let database: Database | undefined;
    try {
      await closing;
      database = await this.opener.connect();
      return { database, key: await this.opener.prepare(database), isReplaced: false };
    } catch (error) {
      await database?.close();
      this.opening = undefined;
      throw error;
    }
  }
}
