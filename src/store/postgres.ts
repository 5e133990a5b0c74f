import type { Pool, PoolClient } from 'pg';
import { invalidInput, MarklineError } from '../errors';
import {
  type Database,
  type Dialect,
  errorCodeOf,
  type Query,
  type Row,
  storeFailure,
  type TransactionOptions,
  type Work,
} from './database';

const DIALECT: Dialect = {
  inList: '= ANY(?)',
  list: 'unnest(?::text[]) WITH ORDINALITY AS list (code, n)',
  lock: 'FOR UPDATE',
  lockUnlocked: 'FOR UPDATE SKIP LOCKED',
  serial: 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY',
  clustered: '',
  // Not to_regclass, whose cache misses a table that was made while we waited for a lock.
  findTable: 'SELECT 1 FROM pg_class WHERE relname = ? AND pg_table_is_visible(oid)',
  exclude: "SELECT pg_advisory_xact_lock(hashtext('markline'))",
  now: '(extract(epoch FROM clock_timestamp()) * 1000)::bigint',
  through: () => '',
  analyse: (tables) => `ANALYZE (SKIP_LOCKED) ${tables.join()}`,
};

const MAX_CONNECTIONS = 4;
const READ_TIMEOUT_MS = 600_000;
const LONG_TIMEOUT_MS = 86_400_000;
/** The server ends a statement first, and says why. Our own timer is for a server that has gone silent. */
const ANSWER_MARGIN_MS = 1000;

const LOCK_NOT_AVAILABLE = '55P03';
/** An undefined table or column. */
const TABLES_CHANGED = ['42P01', '42703'];

/** Statistics lag behind a line that turns free codes into used ones, so no plan may depend on them. */
const BY_INDEX = ['enable_seqscan', 'enable_bitmapscan', 'enable_sort', 'jit'].map((name) => `${name} = off`);

interface Terms {
  readonly mode: string;
  readonly settings: readonly string[];
  readonly statementMs: number;
  readonly lockMs: number;
}

function queryOn(client: PoolClient, timeout: number): Query {
  return async (sql, ...values) => {
    let count = 0;
    const request = { text: sql.replace(/\?/g, () => `$${++count}`), values, query_timeout: timeout };
    return (await client.query<Row>(request)).rows;
  };
}

class PostgresDatabase implements Database {
  readonly dialect = DIALECT;
  isLost = false;

  constructor(
    private readonly pool: Pool,
    private readonly timeout: number,
    private readonly subject: string,
  ) {}

  transaction<Result>(work: Work<Result>, options: TransactionOptions = {}): Promise<Result> {
    const { patience = this.timeout, isLong = false } = options;
    return this.run(work, {
      mode: 'READ COMMITTED',
      // A claim is on disk whatever the server's default, and a gateway that vanishes keeps no lock.
      settings: [
        'synchronous_commit = on',
        `idle_in_transaction_session_timeout = ${Math.max(this.timeout, 10_000)}`,
        ...(isLong ? [] : BY_INDEX),
      ],
      statementMs: isLong ? LONG_TIMEOUT_MS : this.timeout,
      lockMs: patience,
    });
  }

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.run(work, {
      mode: 'REPEATABLE READ READ ONLY',
      settings: [`idle_in_transaction_session_timeout = ${READ_TIMEOUT_MS}`, ...BY_INDEX],
      statementMs: READ_TIMEOUT_MS,
      lockMs: this.timeout,
    });
  }

  async tidy(tables: readonly string[]): Promise<void> {
    await this.transaction((query) => query(DIALECT.analyse(tables)));
  }

  room(): Promise<number> {
    return Promise.resolve(Infinity);
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async run<Result>(work: Work<Result>, terms: Terms): Promise<Result> {
    const settings = [
      ...terms.settings,
      `statement_timeout = ${terms.statementMs}`,
      `lock_timeout = ${Math.max(1, Math.round(terms.lockMs))}`,
    ];
    let client: PoolClient | undefined;
    let committing = false;
    try {
      client = await this.pool.connect();
      await client.query([`BEGIN ISOLATION LEVEL ${terms.mode}`, ...settings].join('; SET LOCAL '));
      const query = queryOn(client, terms.statementMs + ANSWER_MARGIN_MS);
      const result = await work(query);
      committing = !terms.mode.endsWith('READ ONLY');
      await query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      const code = errorCodeOf(error);
      this.isLost ||= TABLES_CHANGED.includes(code);
      const isAnswering = error instanceof MarklineError || code === LOCK_NOT_AVAILABLE;
      const isRolledBack = isAnswering && (await client?.query('ROLLBACK').catch(() => undefined));
      // Ending the connection rolls back too, also where the server no longer answers.
      client?.release(!isRolledBack);
      throw storeFailure(`the ${this.subject} in PostgreSQL`, error, committing);
    }
  }
}

export async function openPostgres(url: string, timeout: number, subject = 'ledger'): Promise<Database> {
  // The URL holds a password, so no error repeats it.
  if (!/^postgres(ql)?:\/\//.test(url))
    throw invalidInput('url must look like postgres://user:password@host/database.');
  const { Pool } = (await import('pg')).default;
  const pool = new Pool({
    connectionString: url,
    max: MAX_CONNECTIONS,
    connectionTimeoutMillis: timeout,
    query_timeout: timeout,
  });
  // A connection that breaks fails its next query. Without listeners it would end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return new PostgresDatabase(pool, timeout, subject);
}
