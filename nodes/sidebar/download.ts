/** A pool's codes as a file for the editor, written as they are read. */
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import * as v from 'valibot';
import { check } from '../../src/actions/check';
import { EXPORT_FIELDS, exportText } from '../../src/codes/export';
import { pagesOf } from '../../src/codes/export/selection';
import { notSent } from '../../src/errors';
import type { DeployedPool } from '../codes/pools';

const MAX_DOWNLOADS = 2;
const SILENCE_MS = 60_000;
const { format, state, batch } = EXPORT_FIELDS;

let downloads = 0;

/** What fails before the first page is thrown. A later failure cuts the connection, so that no half file is saved. */
export async function sendExport(
  { open }: DeployedPool,
  options: Readonly<Record<string, unknown>>,
  response: ServerResponse,
): Promise<void> {
  const chosen = check(v.object({ format, state, batch }), options);
  if (downloads >= MAX_DOWNLOADS) throw notSent('other exports are under way. Wait for them to end');
  downloads++;
  try {
    const pool = open();
    await pool.transact((books) => books.selectBatch(chosen.batch));
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    response.setTimeout(SILENCE_MS);
    response.setHeader('Content-Type', 'application/octet-stream').setHeader('Cache-Control', 'no-store');
    await pipeline(exportText(pagesOf(pool, chosen, gone.signal), chosen.format), response);
  } finally {
    downloads--;
  }
}
