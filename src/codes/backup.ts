import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { defineAction, type RunOptions } from '../actions/action';
import { name } from '../actions/fields';
import { invalidInput, notSent } from '../errors';
import type { Database, Query, Row } from '../store/database';
import { SqliteDatabase } from '../store/sqlite';
import { MAX_LOOKAHEAD } from './feeder/options';
import { overwriteField, requireRoom, writeNewFile } from './new-file';
import type { CodePool } from './pool';
import { DEFAULT_LEDGER } from './pool-options';
import type { Counts } from './states';
import { Books } from './store/books';
import { migrate } from './store/schema';
import { readStanding } from './store/standing';

const PAGE = 2000;

/** The large tables are read in ranges of `seq`. */
const TABLES = {
  whole: [
    'markline_imports',
    'markline_counts',
    'markline_batches',
    'markline_batch_counts',
    'markline_chosen_batches',
    'markline_gateways',
    'markline_feeders',
    'markline_observers',
    'markline_gaps',
  ],
  bySeq: ['markline_codes', 'markline_gs1', 'markline_history'],
};

async function copyRows(
  from: Query,
  into: Query,
  table: string,
  where: string,
  ...values: number[]
): Promise<void> {
  const rows = await from(`SELECT * FROM ${table} WHERE ${where}`, ...values);
  const columns = Object.keys(rows[0] ?? {});
  if (columns.length === 0) return;
  await into(
    `INSERT INTO ${table} (${columns.join()}) SELECT ${columns.map((_, at) => `value ->> ${at}`).join()} FROM json_each(?)`,
    JSON.stringify(rows.map((row) => Object.values(row))),
  );
}

/** One pool of a PostgreSQL database, as a SQLite ledger. */
async function copyPool(pool: CodePool, copy: Database, path: string, { signal }: RunOptions): Promise<void> {
  const write = async (work: (into: Query) => Promise<unknown>): Promise<unknown> => {
    if (signal?.aborted) throw notSent('its sender was closed or redeployed');
    await requireRoom(path, 0);
    return copy.transaction(work);
  };
  await write((into) => migrate(into, copy.dialect));
  await pool.read(async ({ query, pool: id, standing: { mark } }) => {
    await write(async (into) => {
      await copyRows(query, into, 'markline_pools', 'id = ?', id);
      for (const table of TABLES.whole) await copyRows(query, into, table, 'pool = ?', id);
    });
    for (let after = 0; after < mark; after += PAGE) {
      await write(async (into) => {
        for (const table of TABLES.bySeq)
          await copyRows(query, into, table, 'pool = ? AND seq > ? AND seq <= ?', id, after, after + PAGE);
      });
    }
    // One code, or none, may have any number of reads.
    const [reads] = await query('SELECT max(id) AS last FROM markline_reads');
    for (let after = 0; after < Number(reads?.last); after += PAGE)
      await write((into) =>
        copyRows(
          query,
          into,
          'markline_reads',
          'pool + 0 = ? AND id > ? AND id <= ?',
          id,
          after,
          after + PAGE,
        ),
      );
  });
}

/** A backup is behind as soon as the line goes on, so whoever opens it finds it on hold. */
function markAsBackup(copy: Database, time: string): Promise<Counts> {
  return copy.transaction(async (query) => {
    const [row] = await query(
      'UPDATE markline_pools SET name = ?, importer = NULL RETURNING id, uid',
      DEFAULT_LEDGER,
    );
    const standing = await readStanding(query, { id: Number(row?.id), uid: String(row?.uid) });
    if (!standing) throw new Error('the copy holds no pool');
    const books = new Books(query, copy.dialect, standing);
    await query("UPDATE markline_feeders SET token = ''");
    await books.putOnHold(`it is a backup made at ${time}`);
    return books.counts();
  });
}

/** Nothing, if the file is no backup. */
async function readBackup(path: string): Promise<Row | undefined> {
  const sql = `SELECT uid, (SELECT sum(claimed + printed + voided + unknown) FROM markline_counts) AS used
    FROM markline_pools`;
  const file = await SqliteDatabase.open(path).catch(() => undefined);
  const rows = await file?.read((query) => query(sql)).catch(() => undefined);
  await file?.close();
  return rows?.[0];
}

/** The nightly backup of a ledger that was lost or went back in time must not replace the last good one. */
async function requireReplaceable(pool: CodePool, path: string): Promise<void> {
  const earlier = existsSync(path) ? await readBackup(path) : undefined;
  if (!earlier) return;
  const { standing, used } = await pool.read(async (books) => ({
    standing: books.standing,
    used: await books.used(),
  }));
  // A feeder gives back what it could not send, so the count may fall a little.
  const isBehind = standing.hold !== undefined || Number(earlier.used) > used + MAX_LOOKAHEAD;
  if (earlier.uid === standing.uid && !isBehind) return;
  const why =
    earlier.uid === standing.uid ? 'may know more than the ledger does now' : 'holds another ledger';
  throw invalidInput(`file ${path} ${why}, so it was not replaced. Move it away, or choose another name.`);
}

export const backup = defineAction(
  {
    summary: 'Write a whole copy of the ledger into a SQLite file, while feeding goes on',
    fields: { file: name, overwrite: overwriteField },
    textField: 'file',
    example: { file: 'backups/codes.sqlite' },
    returns: '{file, bytes, counts}',
  },
  async (pool: CodePool, target, options): Promise<{ file: string; bytes: number; counts?: Counts }> => {
    const time = await pool.transact((books) => Promise.resolve(new Date(books.time).toISOString()), options);
    const database = await pool.ledger.database();
    let counts: Counts | undefined;
    options.progress?.('copying');
    const file = await writeNewFile(pool, target, async (path) => {
      await requireReplaceable(pool, pool.pathOf(target.file));
      if (database instanceof SqliteDatabase) {
        await requireRoom(path, await database.size());
        await database.copyTo(path);
      }
      const copy = await SqliteDatabase.open(path);
      try {
        if (!(database instanceof SqliteDatabase)) await copyPool(pool, copy, path, options);
        counts = await markAsBackup(copy, time);
      } finally {
        await copy.close();
      }
    });
    return { file, bytes: (await stat(file)).size, counts };
  },
);
