/** What the ledger needs of a database. Its SQL is written once, with `?` for each value. */
import { MarklineError, messageOf } from '../errors';

export type SqlValue = string | number | null | readonly string[] | readonly number[];
export type Row = Readonly<Record<string, unknown>>;
export type Query = (sql: string, ...values: SqlValue[]) => Promise<Row[]>;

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
  /** Tells the query planner of many new rows. */
  readonly analyse: string;
}

export interface Database {
  readonly dialect: Dialect;
  /** Resolves once the changes are on disk. */
  transaction<Result>(work: (query: Query) => Promise<Result>): Promise<Result>;
  /** Called when the schema has proved to be ours. */
  adopt?(): Promise<void>;
  close(): Promise<void>;
}

/** `committing`: the change may have been stored all the same. */
export function storeFailure(place: string, error: unknown, committing = false): MarklineError {
  if (error instanceof MarklineError) return error;
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const problem = `the ledger in ${place} failed (${messageOf(error) || code}). Check the database and its disk.`;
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
