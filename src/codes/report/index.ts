import { writeFile } from 'node:fs/promises';
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { choice, wholeNumber } from '../../actions/fields';
import { notSent } from '../../errors';
import { encodeInSlices, giveWay } from '../../link/slices';
import { batchField, optionalName } from '../fields';
import { overwriteField, requireRoom, writeNewFile } from '../new-file';
import type { CodePool } from '../pool';
import { reportCsv } from './csv';
import { gatherReport } from './gather';
import type { BatchReport } from './model';
import { reportPage } from './page';

export type { BatchReport } from './model';

const [LISTED, MAX_LISTED] = [10_000, 50_000];

function* reportJson({ exceptions, ...rest }: BatchReport): Generator<string> {
  yield `${JSON.stringify(rest).slice(0, -1)},"exceptions":[`;
  for (const [at, exception] of exceptions.entries())
    yield `${at > 0 ? ',' : ''}\n${JSON.stringify(exception)}`;
  yield '\n]}\n';
}

const WRITERS = { object: reportJson, csv: reportCsv, html: reportPage };

async function join(pieces: Iterable<string>): Promise<string> {
  let whole = '';
  for (const piece of pieces) {
    whole += piece;
    await giveWay();
  }
  return whole;
}

export const report = defineAction(
  {
    summary: 'What became of a batch, or of all codes, in sums that add up and with each exception listed',
    fields: {
      batch: batchField,
      format: v.optional(choice(['object', 'csv', 'html']), 'object'),
      limit: v.optional(wholeNumber(0, MAX_LISTED), LISTED),
      file: optionalName,
      overwrite: overwriteField,
    },
    textField: 'batch',
    example: { format: 'html' },
    returns: '{imported, printed, verified, rejected, voided, unknown, exceptions, …}, its text, or {file}',
  },
  async (
    pool: CodePool,
    { batch, format, limit, file, overwrite },
    options,
  ): Promise<BatchReport | string | { file: string }> => {
    const checkpoint = (): void => {
      if (options.signal?.aborted) throw notSent('its sender was closed or redeployed');
    };
    // In turn, so that it shows what was asked for before it.
    await pool.transact(() => Promise.resolve(), options);
    const gathered = await pool.read((books) =>
      gatherReport(books, { pool: pool.label, batch, limit, checkpoint }),
    );
    if (format === 'object' && file === undefined) return gathered;
    const text = await join(WRITERS[format](gathered));
    if (file === undefined) return text;
    const bytes = await encodeInSlices(text);
    const write = (path: string): Promise<void> =>
      requireRoom(path, bytes.length).then(() => writeFile(path, bytes, { flag: 'wx' }));
    return { file: await writeNewFile(pool, { file, overwrite }, write) };
  },
);
