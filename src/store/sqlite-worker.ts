/** Runs SQLite, which blocks, on a thread of its own. */
import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import Sqlite from 'libsql';
import { messageOf } from '../errors';
import type { SqlValue } from './database';

export interface SqliteRequest {
  readonly sql: string;
  readonly values: readonly SqlValue[];
}

export type SqliteReply = { readonly rows: unknown[] } | { readonly error: string; readonly code: string };

const file = String(workerData);
mkdirSync(dirname(file), { recursive: true });
const database = new Sqlite(file);
const { ino } = statSync(file);
const statements = new Map<string, Sqlite.Statement>();

function run({ sql, values }: SqliteRequest): unknown[] {
  // SQLite would go on writing to a deleted file, and no claim would be durable.
  if (sql === 'COMMIT' && statSync(file, { throwIfNoEntry: false })?.ino !== ino) {
    throw new Error('the file was deleted or replaced while it was in use; put it back and restart the flow');
  }
  if (!/^\s*SELECT|RETURNING|\?/.test(sql)) {
    database.exec(sql);
    return [];
  }
  const statement = statements.get(sql) ?? database.prepare(sql);
  // A statement that has failed is not used again.
  statements.delete(sql);
  const bound = values.map((value) => (typeof value === 'object' && value ? JSON.stringify(value) : value));
  const rows = statement.all(bound);
  statements.set(sql, statement);
  return rows;
}

function answer(request: SqliteRequest): SqliteReply {
  try {
    return { rows: run(request) };
  } catch (error) {
    return {
      error: messageOf(error),
      code: error instanceof Error && 'code' in error ? String(error.code) : '',
    };
  }
}

parentPort?.on('message', (request: SqliteRequest | null) => {
  if (request) {
    parentPort?.postMessage(answer(request));
    return;
  }
  // Leaves all in the one file, so that a copy of it is a whole backup.
  answer({ sql: 'PRAGMA busy_timeout = 100; PRAGMA wal_checkpoint(TRUNCATE)', values: [] });
  database.close();
  parentPort?.close();
});
