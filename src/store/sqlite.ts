import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { isPlainObject } from '../actions/check';
import { type Database, type Dialect, type Query, storeFailure } from './database';
import type { SqliteReply, SqliteRequest } from './sqlite-worker';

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
  analyse: 'SELECT 1',
};

/** Waits 10 s for another process, commits to disk, and caches 32 MiB. */
const SETUP = 'PRAGMA busy_timeout = 10000; PRAGMA synchronous = FULL; PRAGMA cache_size = -32768';

/** A small young generation keeps a large import's memory down. */
const WORKER_LIMITS = { maxYoungGenerationSizeMb: 4 };

export class SqliteDatabase implements Database {
  readonly dialect = DIALECT;
  private readonly worker: Worker;
  private readonly exited: Promise<unknown>;
  /** Transactions take turns, so there is at most one request. */
  private turn: Promise<unknown> = Promise.resolve();
  private setup?: Promise<unknown>;
  private onReply?: (reply: SqliteReply) => void;
  private end?: SqliteReply;

  constructor(private readonly file: string) {
    const fail = (error: string): void => {
      this.end ??= { error, code: '' };
      this.onReply?.(this.end);
    };
    this.worker = new Worker(join(__dirname, 'sqlite-worker.js'), {
      workerData: file,
      resourceLimits: WORKER_LIMITS,
    });
    this.worker.on('message', (reply: SqliteReply) => this.onReply?.(reply));
    this.worker.on('error', (error) => fail(error.message));
    this.exited = new Promise<void>((resolve) =>
      this.worker.on('exit', () => {
        fail('it is closed');
        resolve();
      }),
    );
  }

  transaction<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    return this.inTurn(async () => {
      try {
        await (this.setup ??= this.query(SETUP));
        await this.query('BEGIN IMMEDIATE');
        const result = await work(this.query);
        await this.query('COMMIT');
        return result;
      } catch (error) {
        // After some failures SQLite has rolled back by itself.
        await this.query('ROLLBACK').catch(() => undefined);
        throw error;
      }
    });
  }

  async adopt(): Promise<void> {
    await this.inTurn(() => this.query('PRAGMA journal_mode = WAL'));
  }

  async close(): Promise<void> {
    await this.inTurn(() => {
      this.worker.postMessage(null);
      return this.exited;
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn
      .then(work)
      .catch((error: unknown) => Promise.reject(storeFailure(this.file, error)));
    this.turn = result.catch(() => undefined);
    return result;
  }

  private readonly query: Query = async (sql, ...values) => {
    const reply =
      this.end ??
      (await new Promise<SqliteReply>((resolve) => {
        this.onReply = resolve;
        this.worker.postMessage({ sql, values } satisfies SqliteRequest);
      }));
    if ('rows' in reply) return reply.rows.filter(isPlainObject);
    throw Object.assign(new Error(reply.error), { code: reply.code });
  };
}
