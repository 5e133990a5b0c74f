import { open } from 'node:fs/promises';
import { getHeapStatistics } from 'node:v8';
import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../actions/action';
import { choice, wholeNumber } from '../../actions/fields';
import { invalidInput, type MarklineError } from '../../errors';
import { CSV_HEADER, csvLine } from '../csv';
import { batchField, codeField, optionalName } from '../fields';
import { overwriteField, requireRoom, writeNewFile } from '../new-file';
import type { CodePool } from '../pool';
import { CODE_STATES, type CodeRecord, totalOf } from '../states';
import { moment } from './moment';
import { pagesOf } from './selection';

export const MAX_EXPORTED = 1_000_000;
/** The rest is for the flow, which may clone the message. */
const SHARE_OF_HEAP = 0.4;
/** Below the longest text that V8 can hold, at two bytes a character. */
const MAX_MESSAGE_BYTES = 1e9;
/** What V8 needs for a record or a history entry, beside its texts. */
const OBJECT_BYTES = 150;

type Pages = AsyncIterable<CodeRecord[]>;
type Format = 'csv' | 'json';

/** The bytes of all exports that are being gathered for a message. */
let gathering = 0;

function tooLarge(size: string): MarklineError {
  return invalidInput(
    `${size} are too many for one message. Give a file to write to, or ask for parts with limit and after.`,
  );
}

function bytesOf({ code, history }: CodeRecord): number {
  return history.reduce(
    (sum, { device, job, reason }) =>
      sum + OBJECT_BYTES + `${device ?? ''}${job ?? ''}${reason ?? ''}`.length,
    OBJECT_BYTES + code.length,
  );
}

async function toMessage(pages: Pages, format: Format): Promise<string | CodeRecord[]> {
  const budget = Math.min(getHeapStatistics().heap_size_limit * SHARE_OF_HEAP, MAX_MESSAGE_BYTES);
  const records: CodeRecord[] = [];
  let [csv, count, held] = [`${CSV_HEADER}\r\n`, 0, 0];
  try {
    for await (const page of pages) {
      const text = format === 'csv' ? page.map(csvLine).join('') : '';
      const bytes =
        format === 'csv' ? 2 * text.length : page.reduce((sum, record) => sum + bytesOf(record), 0);
      held += bytes;
      gathering += bytes;
      if (count + page.length > MAX_EXPORTED || gathering > budget)
        throw tooLarge(`more than ${count} codes`);
      count += page.length;
      if (format === 'json') records.push(...page);
      else csv += text;
    }
  } finally {
    gathering -= held;
  }
  return format === 'json' ? records : csv;
}

/** A file's text, a page at a time. `onPage` is told how many codes there have been. */
export async function* exportText(
  pages: Pages,
  format: Format,
  onPage?: (count: number) => void,
): AsyncGenerator<string> {
  let count = 0;
  yield format === 'csv' ? `${CSV_HEADER}\r\n` : '[';
  for await (const page of pages) {
    const lines = page.map((record, at) =>
      format === 'csv' ? csvLine(record) : `${count + at > 0 ? ',' : ''}\n${JSON.stringify(record)}`,
    );
    yield lines.join('');
    count += page.length;
    onPage?.(count);
  }
  if (format === 'json') yield '\n]\n';
}

async function toFile(pages: Pages, format: Format, path: string, { progress }: RunOptions): Promise<number> {
  const file = await open(path, 'wx');
  let count = 0;
  const onPage = (written: number): void => {
    count = written;
    progress?.(`writing ${count}`);
  };
  try {
    for await (const text of exportText(pages, format, onPage)) {
      const bytes = Buffer.from(text);
      await requireRoom(path, bytes.length);
      await file.appendFile(bytes);
    }
    return count;
  } finally {
    await file.close();
  }
}

export const EXPORT_FIELDS = {
  format: v.optional(choice(['csv', 'json']), 'csv'),
  state: v.optional(choice(CODE_STATES)),
  batch: batchField,
};

export const exportCodes = defineAction(
  {
    summary:
      'The codes in order: csv for a spreadsheet, json exact and with the whole history; any number into a file',
    fields: {
      ...EXPORT_FIELDS,
      job: optionalName,
      device: optionalName,
      since: v.optional(moment('start')),
      until: v.optional(moment('end')),
      after: v.optional(codeField),
      limit: v.optional(wholeNumber(1, Number.MAX_SAFE_INTEGER)),
      file: optionalName,
      overwrite: overwriteField,
    },
    example: { format: 'json', state: 'unknown' },
    returns: 'CSV text, a list of {code, state, batch?, history}, or {file, count}',
  },
  async (
    pool: CodePool,
    { format, file, overwrite, ...selection },
    options,
  ): Promise<string | CodeRecord[] | { file: string; count: number }> => {
    // In turn, so that it shows what was asked for before it.
    const counts = await pool.transact((books) => books.counts(), options);
    const pages = pagesOf(pool, selection, options.signal);
    if (file !== undefined) {
      let count = 0;
      const write = async (path: string): Promise<void> =>
        void (count = await toFile(pages, format, path, options));
      return { file: await writeNewFile(pool, { file, overwrite }, write), count };
    }
    const { state, ...narrowing } = selection;
    const total = state ? counts[state] : totalOf(counts);
    if (total > MAX_EXPORTED && Object.keys(narrowing).length === 0) throw tooLarge(`${total} codes`);
    return toMessage(pages, format);
  },
);
