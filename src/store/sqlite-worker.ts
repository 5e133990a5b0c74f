/** Runs one connection to SQLite, which blocks, on a thread of its own. */
import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import type Sqlite from 'libsql';
import { messageOf } from '../errors';
import { errorCodeOf } from './database';
import {
  FILE_REPLACED,
  givesRows,
  type SqliteReply,
  type SqliteRequest,
  type Statement,
} from './sqlite-messages';

const file = String(workerData);
const statements = new Map<string, Sqlite.Statement>();
const inodes = new Map<string, number | undefined>();

/** It is an optional dependency, so that the rest of the package installs where it has no build. */
async function loadSqlite(): Promise<typeof Sqlite> {
  try {
    return (await import('libsql')).default;
  } catch (error) {
    throw new Error(
      `SQLite is not available on ${process.platform} ${process.arch}, because the package libsql is missing or ` +
        'has no build for it. Choose the store postgres, or install again with optional dependencies',
      { cause: error },
    );
  }
}

/** SQLite would go on writing to a deleted file, and no claim would be durable. */
function requireSameFiles(): void {
  for (const path of [file, `${file}-wal`]) {
    const inode = statSync(path, { throwIfNoEntry: false })?.ino;
    if ((inodes.get(path) ?? inode) !== inode) {
      const problem = 'the file was deleted or replaced while it was in use';
      throw Object.assign(new Error(problem), { code: FILE_REPLACED });
    }
    inodes.set(path, inode);
  }
}

function run(database: Sqlite.Database, { sql, values }: Statement): unknown[] {
  if (sql === 'COMMIT') requireSameFiles();
  if (!givesRows(sql) && !sql.includes('?')) {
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

function answer(database: Sqlite.Database, request: SqliteRequest): SqliteReply {
  try {
    return { rows: request.map((statement) => run(database, statement)).at(-1) ?? [] };
  } catch (error) {
    return { error: messageOf(error), code: errorCodeOf(error) };
  }
}

function serve(Database: typeof Sqlite): void {
  mkdirSync(dirname(file), { recursive: true });
  const database = new Database(file);
  inodes.set(file, statSync(file).ino);
  parentPort?.on('message', (request: SqliteRequest | null) => {
    if (request) {
      parentPort?.postMessage(answer(database, request));
      return;
    }
    // Leaves all in the one file, so that a copy of it is whole.
    for (const sql of ['ROLLBACK', 'PRAGMA busy_timeout = 100; PRAGMA wal_checkpoint(TRUNCATE)'])
      answer(database, [{ sql, values: [] }]);
    database.close();
    parentPort?.close();
  });
}

// A failure ends the thread, and the host reports it.
loadSqlite().then(serve, (error: unknown) => Promise.reject(new Error(messageOf(error))));
