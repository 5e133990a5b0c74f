import { statfs } from 'node:fs/promises';

/** What an import, export or backup leaves free on a disk, so that a line on the same disk goes on. */
export const RESERVE_BYTES = 8 * 1024 * 1024;
export const RESERVE_TEXT = '8 MiB';

/** The bytes that may be written beside this path. Below zero once the reserve is touched. */
export async function roomAt(path: string): Promise<number> {
  // Some file systems do not tell.
  const disk = await statfs(path).catch(() => undefined);
  return disk?.blocks ? disk.bavail * disk.bsize - RESERVE_BYTES : Infinity;
}
