/** The version of what is stored, and the way from each to the next. */
import { invalidInput } from '../errors';
import type { Dialect, Query } from './database';

export type Migration = (query: Query, dialect: Dialect) => Promise<void>;

export interface Format {
  /** Names it in errors. */
  readonly subject: string;
  /** Its one row holds the version. The first migration makes it. */
  readonly table: string;
  /** One for each version. A released one never changes: add another. */
  readonly migrations: readonly Migration[];
}

/** 0 for a database that has nothing of it. */
export async function readVersion(
  { subject, table, migrations }: Format,
  query: Query,
  dialect: Dialect,
): Promise<number> {
  const exists = (await query(dialect.findTable, table)).length > 0;
  const version = exists ? Number((await query(`SELECT version FROM ${table}`))[0]?.version) : 0;
  if (version <= migrations.length) return version;
  throw invalidInput(
    `the ${subject} has format ${version}, which is newer than this Markline's ${migrations.length}. It was left untouched. Update Markline.`,
  );
}

/** All steps are one transaction, so a kill leaves the old format whole. */
export async function bringUpToDate(format: Format, query: Query, dialect: Dialect): Promise<void> {
  await query(dialect.exclude);
  for (const step of format.migrations.slice(await readVersion(format, query, dialect)))
    await step(query, dialect);
  await query(`UPDATE ${format.table} SET version = ?`, format.migrations.length);
}
