import type { PoolClient } from 'pg';
import { invalidInput } from '../errors';
import { type Database, type Dialect, type Query, type Row, storeFailure } from './database';

const DIALECT: Dialect = {
  inList: '= ANY(?)',
  list: 'unnest(?::text[]) WITH ORDINALITY AS list (code, n)',
  lock: 'FOR UPDATE',
  lockUnlocked: 'FOR UPDATE SKIP LOCKED',
  serial: 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY',
  clustered: '',
  findTable: 'SELECT 1 WHERE to_regclass(?) IS NOT NULL',
  exclude: "SELECT pg_advisory_xact_lock(hashtext('markline'))",
  analyse: 'ANALYZE markline_codes',
};

const TIMEOUT_MS = 10_000;
const MAX_CONNECTIONS = 4;

/** A claim is on disk whatever the server's default, and a gateway that vanishes keeps no lock. */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL synchronous_commit = on;
  SET LOCAL idle_in_transaction_session_timeout = ${TIMEOUT_MS}`;

function queryOn(client: PoolClient): Query {
  return async (sql, ...values) => {
    let count = 0;
    return (
      await client.query<Row>(
        sql.replace(/\?/g, () => `$${++count}`),
        values,
      )
    ).rows;
  };
}

export async function openPostgres(url: string): Promise<Database> {
  // The URL holds a password, so no error repeats it.
  if (!/^postgres(ql)?:\/\//.test(url))
    throw invalidInput('url must look like postgres://user:password@host/database.');
  const { Pool } = (await import('pg')).default;
  const pool = new Pool({
    connectionString: url,
    max: MAX_CONNECTIONS,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
  });
  // A connection that breaks fails its next query. Without listeners it would end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return {
    dialect: DIALECT,
    async transaction(work) {
      let client: PoolClient | undefined;
      let committing = false;
      try {
        client = await pool.connect();
        await client.query(BEGIN);
        const result = await work(queryOn(client));
        committing = true;
        await client.query('COMMIT');
        client.release();
        return result;
      } catch (error) {
        // Ending the connection rolls back, also where the server no longer answers.
        client?.release(true);
        throw storeFailure('PostgreSQL', error, committing);
      }
    },
    close: () => pool.end(),
  };
}
