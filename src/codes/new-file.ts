/** Writes an export or a backup, so that its file is either whole or not there. */
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as v from 'valibot';
import { flag } from '../actions/fields';
import { invalidInput, MarklineError, messageOf } from '../errors';
import { RESERVE_TEXT, roomAt } from '../store/room';
import type { CodePool } from './pool';
import { realPath } from './pool-options';

const SYNC_EVERY_MS = 50;

export const overwriteField = v.optional(flag, false);

export async function requireRoom(path: string, bytes: number): Promise<void> {
  if ((await roomAt(dirname(path))) < bytes)
    throw new Error(`its disk has no room beyond a reserve of ${RESERVE_TEXT}`);
}

function isPartOfALedger(pool: CodePool, path: string): boolean {
  const files = [pool, ...pool.neighbours].flatMap(({ file, ledger }) =>
    [file ?? [], ledger.log.file ?? []].flat(),
  );
  const main = realPath(path.replace(/-(wal|shm|journal)$/, ''));
  return files.some((file) => realPath(file) === main) || existsSync(`${main}-wal`);
}

async function sync(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Syncing a large file in one go would hold up the line's commits on the same disk. */
async function syncAsItGrows(path: string, writing: Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  const written = writing.then(() => true);
  while (!(await Promise.race([written, delay(SYNC_EVERY_MS, false)]))) {
    if (existsSync(path)) await sync(path, 'r+').catch((error: unknown) => failures.push(error));
  }
  if (failures.length > 0) throw failures[0];
  await sync(path, 'r+');
}

/** `write` makes the file at the path that it is given. Resolves to the full name. */
export async function writeNewFile(
  pool: CodePool,
  { file, overwrite }: { readonly file: string; readonly overwrite: boolean },
  write: (path: string) => Promise<void>,
): Promise<string> {
  const path = pool.pathOf(file);
  const requireFree = (): void => {
    if (isPartOfALedger(pool, path))
      throw invalidInput(`file ${path} belongs to a ledger that is in use. Choose another.`);
    if (!overwrite && existsSync(path))
      throw invalidInput(`file ${path} exists. Choose another, or set overwrite.`);
  };
  requireFree();
  const partial = `${path}.${randomBytes(4).toString('hex')}.partial`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await syncAsItGrows(partial, write(partial));
    requireFree();
    await rename(partial, path);
    // Windows cannot sync a folder.
    await sync(dirname(path), 'r').catch(() => undefined);
    return path;
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    if (error instanceof MarklineError) throw error;
    throw new MarklineError(
      'NOT_SENT',
      `${path} was not written (${messageOf(error)}). Check the folder and its disk.`,
    );
  }
}
