import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { invalidInput } from '../errors';
import {
  type Database,
  type Dialect,
  errorCodeOf,
  STORE_TIMEOUT_MS,
  storeFailure,
  type TransactionOptions,
  type Work,
} from './database';
import { roomAt } from './room';
import { SqliteConnection } from './sqlite-connection';
import { CONNECTION_ENDED } from './sqlite-messages';

const DIALECT: Dialect = {
  inList: 'IN (SELECT value FROM json_each(?))',
  list: '(SELECT value AS code, key + 1 AS n FROM json_each(?)) AS list',
  // A transaction has the whole file.
  lock: '',
  lockUnlocked: '',
  serial: 'INTEGER PRIMARY KEY',
  clustered: 'WITHOUT ROWID',
  findTable: 'SELECT 1 FROM sqlite_master WHERE name = ?',
  exclude: 'SELECT 1',
  now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
  through: (index) => `INDEXED BY ${index}`,
  analyse: () => 'SELECT 1',
};

/**
 * Commits to disk, and cuts the write-ahead log back to 8 MiB after a burst.
 * A large transaction keeps up to 128 MiB of changed pages, so that it writes each of them once.
 */
const SETUP = `PRAGMA synchronous = FULL; PRAGMA cache_spill = -131072;
  PRAGMA journal_size_limit = 8388608`;

/** Pages given back to the disk in one transaction. */
const VACUUM_PAGES = 500;
const BUSY_RETRY_MS = 20;

export class SqliteDatabase implements Database {
  readonly dialect = DIALECT;
  private readonly writer: SqliteConnection;
  private reader?: SqliteConnection;
  private isSetUp = false;

  private constructor(
    private readonly file: string,
    private readonly timeout: number,
    private readonly place: string,
    private readonly cacheMiB: number,
  ) {
    this.writer = new SqliteConnection(file);
  }

  static async open(
    file: string,
    timeout = STORE_TIMEOUT_MS,
    { subject = 'ledger', cacheMiB = 32 } = {},
  ): Promise<SqliteDatabase> {
    const database = new SqliteDatabase(file, timeout, `the ${subject} in ${file}`, cacheMiB);
    try {
      await database.alone(`PRAGMA busy_timeout = ${timeout}`);
      const [row] = await database.alone('SELECT page_count FROM pragma_page_count');
      // Only a file that is still empty can be set up to give space back.
      if (row?.page_count === 0) await database.alone('PRAGMA auto_vacuum = INCREMENTAL');
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  get isLost(): boolean {
    return this.writer.isLost || this.reader?.isLost === true;
  }

  async transaction<Result>(work: Work<Result>, options: TransactionOptions = {}): Promise<Result> {
    const { patience = this.timeout, isLong = false } = options;
    const deadline = performance.now() + patience;
    // A migration's sorting may not fit into memory.
    const begin = (): string =>
      `PRAGMA busy_timeout = ${Math.max(0, Math.round(deadline - performance.now()))};
        ${this.isSetUp ? '' : `${SETUP}; PRAGMA cache_size = -${1024 * this.cacheMiB}`}; PRAGMA temp_store = ${isLong ? 'FILE' : 'MEMORY'}; BEGIN IMMEDIATE`;
    const result = await this.within(this.writer, begin, (query) => work(isLong ? this.writer.query : query));
    this.isSetUp = true;
    return result;
  }

  read<Result>(work: Work<Result>): Promise<Result> {
    this.reader ??= new SqliteConnection(this.file);
    return this.within(this.reader, () => `PRAGMA busy_timeout = ${this.timeout}; BEGIN`, work);
  }

  async adopt(): Promise<void> {
    // Another client's ANALYZE describes the ledger as it was then, and would mislead the planner for good.
    await this.alone('PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS sqlite_stat1');
  }

  async tidy(): Promise<void> {
    const hasSpare = async (): Promise<boolean> => {
      const sql =
        'SELECT 1 FROM pragma_freelist_count, pragma_auto_vacuum WHERE freelist_count AND auto_vacuum';
      return (await this.alone(sql)).length > 0;
    };
    while (await hasSpare()) await this.alone(`PRAGMA incremental_vacuum(${VACUUM_PAGES})`);
    await this.alone('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
  }

  room(): Promise<number> {
    return roomAt(dirname(this.file));
  }

  /** In bytes, with what is still in the write-ahead log. */
  async size(): Promise<number> {
    const [row] = await this.alone(
      'SELECT page_count * page_size AS bytes FROM pragma_page_count, pragma_page_size',
    );
    return Number(row?.bytes);
  }

  /** Writes one consistent state into a new file, while transactions go on. */
  async copyTo(file: string): Promise<void> {
    const connection = new SqliteConnection(this.file);
    try {
      // The caller syncs the copy as it grows.
      await connection.query(`PRAGMA busy_timeout = ${this.timeout}; PRAGMA synchronous = OFF`);
      await connection.query('VACUUM INTO ?', file);
    } catch (error) {
      throw storeFailure(this.place, error);
    } finally {
      await connection.close();
    }
  }

  /** Reads the whole file. Throws `INVALID_INPUT` if it is damaged. */
  async requireSound(): Promise<void> {
    const [row] = await this.read((query) => query('SELECT * FROM pragma_quick_check(1)'));
    if (row?.quick_check === 'ok') return;
    throw invalidInput(
      `${this.file} is damaged. Stop Node-RED, delete it together with its -wal and -shm files, and put a backup in its place.`,
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.reader?.close(), this.writer.close()]);
  }

  /** A statement that cannot be part of a transaction, and may be repeated. */
  private async alone(sql: string): ReturnType<SqliteConnection['query']> {
    const deadline = performance.now() + this.timeout;
    for (;;) {
      try {
        return await this.writer.inTurn(() => this.writer.query(sql));
      } catch (error) {
        // SQLite does not wait by itself for every lock: not for the one that changes the journal mode.
        const isBusy = errorCodeOf(error).startsWith('SQLITE_BUSY');
        if (!isBusy || performance.now() >= deadline) throw storeFailure(this.place, error);
        await sleep(BUSY_RETRY_MS);
      }
    }
  }

  private within<Result>(
    connection: SqliteConnection,
    begin: () => string,
    work: Work<Result>,
  ): Promise<Result> {
    return connection.inTurn(async () => {
      let committing = false;
      try {
        await connection.queryLazily(begin());
        const result = await work(connection.queryLazily);
        committing = connection === this.writer;
        await connection.query('COMMIT');
        return result;
      } catch (error) {
        await connection.rollBack();
        throw storeFailure(this.place, error, committing && errorCodeOf(error) === CONNECTION_ENDED);
      }
    });
  }
}
