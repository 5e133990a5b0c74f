/** What passes between a connection and its thread in the SQLite process. */
import type { SqlValue } from './database';

export interface Statement {
  readonly sql: string;
  readonly values: readonly SqlValue[];
}

/** They run in order, up to the first that fails. The reply has the rows of the last. */
export type SqliteRequest = readonly Statement[];

export const givesRows = (sql: string): boolean => /^\s*SELECT|RETURNING/.test(sql);

export type SqliteReply = { readonly rows: unknown[] } | { readonly error: string; readonly code: string };

/** A file's name opens the connection, and null closes it. */
export type ToHost = readonly [connection: number, message: string | SqliteRequest | null];
/** Null says that the connection has ended. */
export type FromHost = readonly [connection: number, reply: SqliteReply | null];

/** The error code of a connection whose file is no longer the one that it opened. */
export const FILE_REPLACED = 'FILE_REPLACED';
/** The error code of a connection that has ended, perhaps in the middle of a statement. */
export const CONNECTION_ENDED = 'CONNECTION_ENDED';
