/** What a store's user needs of a database. Its SQL is written once, with `?` for each value. */
import { MarklineError, messageOf } from '../errors';

export type SqlValue = string | number | null | readonly string[] | readonly number[];
export type Row = Readonly<Record<string, unknown>>;
export type Query = (sql: string, ...values: SqlValue[]) => Promise<Row[]>;

/** How long a transaction waits for a lock or a server, unless told otherwise. */
export const STORE_TIMEOUT_MS = 10_000;

/** Where the two databases' SQL differs. */
export interface Dialect {
  /** Follows a column: it is in the list given as one value. */
  readonly inList: string;
  /** A table `list` of the texts given as one value, with the columns `code` and `n`, counted from 1. */
  readonly list: string;
  /** Ends a SELECT whose rows will be changed. */
  readonly lock: string;
  /** The same, passing over rows that another gateway is changing. */
  readonly lockUnlocked: string;
  /** The type of a key that counts by itself. */
  readonly serial: string;
  /** Ends the definition of a table that is stored in the order of its key. */
  readonly clustered: string;
  /** Gives a row if the table named by the one value exists. */
  readonly findTable: string;
  /** Makes other gateways wait for this transaction. */
  readonly exclude: string;
  /** The time in ms by the database's clock, which is the same for all gateways. */
  readonly now: string;
  /** Follows a table that must be read through this index, whatever the planner expects of it. */
  through(index: string): string;
  /** Lets the planner see these tables as they are now, ahead of statements that read all of them. */
  analyse(tables: readonly string[]): string;
}

export interface TransactionOptions {
  /** How long it may wait for someone else's lock, in ms. */
  readonly patience?: number;
  /** Its statements may take any time, as a migration's do. */
  readonly isLong?: boolean;
}

export type Work<Result> = (query: Query) => Promise<Result>;

export interface Database {
  readonly dialect: Dialect;
  /** What was opened is no longer there, so it must be opened again. */
  readonly isLost: boolean;
  /** Resolves once the changes are on disk. */
  transaction<Result>(work: Work<Result>, options?: TransactionOptions): Promise<Result>;
  /** Reads one consistent state, beside the transactions and without holding them up. */
  read<Result>(work: Work<Result>): Promise<Result>;
  /** Called when the schema has proved to be ours. */
  adopt?(): Promise<void>;
  /** Called when many rows were added to or removed from these tables. */
  tidy(tables: readonly string[]): Promise<void>;
  /** Its bytes, where the store knows how much room there is. */
  size?(): Promise<number>;
  /** How many bytes it may still grow by. */
  room(): Promise<number>;
  close(): Promise<void>;
}

export function errorCodeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** `place` is such as "the ledger in PostgreSQL". `committing`: the change may have been stored all the same. */
export function storeFailure(place: string, error: unknown, committing = false): MarklineError {
  if (error instanceof MarklineError) return error;
  const code = errorCodeOf(error);
  const problem = `${place} failed (${messageOf(error) || code}). Check the database and its disk.`;
  return committing
    ? new MarklineError('OUTCOME_UNKNOWN', `${problem} The change may have been stored: look it up.`, {
        code,
      })
    : new MarklineError('NOT_SENT', `${problem} Nothing was changed.`, { code });
}

export function textAt(row: Row, column: string): string | null {
  const value = row[column];
  return typeof value === 'string' ? value : null;
}
