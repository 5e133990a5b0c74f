import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { choice, exactText, type Field, flag, name, wholeNumber, withControl } from '../actions/fields';
import { invalidInput, MarklineError, quote } from '../errors';
import { CSV_HEADER, csvLine } from './csv';
import { MAX_EXPORTED, pagesOf } from './export';
import { generated, generateFields } from './generate';
import { inChunks, readCodes } from './import';
import type { CodePool } from './pool';
import { CODE_STATES, type CodeRecord, SETTLED_FROM, type SettledState } from './states';
import type { StoredCode } from './store/books';
import { withHistory } from './store/records';

export const MAX_CODES_AT_ONCE = 100_000;

const code = withControl(exactText, { kind: 'text' });
const codeList: Field<string | unknown[], string[]> = v.pipe(
  v.union([v.string(), v.array(v.unknown())], 'must be a code or a list of codes'),
  v.transform((given) => (typeof given === 'string' ? [given] : given)),
  v.maxLength(MAX_CODES_AT_ONCE, `must hold at most ${MAX_CODES_AT_ONCE} codes`),
  v.array(exactText),
  v.transform((codes) => [...new Set(codes)]),
);
const circumstances = { device: v.optional(name), job: v.optional(name), reason: v.optional(name) };

function checkSettlement(stored: StoredCode, state: SettledState, force: boolean): void {
  const { code } = stored;
  if (!SETTLED_FROM[state].includes(stored.state))
    throw invalidInput(`${quote(code)} is ${stored.state}, and cannot become ${state}. Nothing was settled.`);
  if (stored.feeder !== null && !force) {
    throw invalidInput(
      `${quote(code)} may still be printed by the feeder of ${stored.feeder}. Nothing was settled. If that feeder is gone for good, set force.`,
    );
  }
}

/** The actions of `code-ledger`. */
export const codeLedger = {
  counts: defineAction(
    {
      summary: 'How many codes are in each state',
      fields: {},
      returns: '{free, claimed, printed, voided, unknown}',
    },
    (pool: CodePool) => pool.transact((books) => books.counts()),
  ),

  import: defineAction(
    {
      summary: 'Add the codes of a list, a text or a file: all of them or none',
      fields: {
        codes: v.union(
          [v.string(), v.instance(Buffer), v.array(v.unknown())],
          'must be a list, text or a Buffer',
        ),
        column: v.optional(name),
        verbatim: v.optional(flag, false),
      },
      payloadField: 'codes',
      messageFields: ['column', 'verbatim'],
      example: { codes: ['0001', '0002'] },
      returns: '{added, duplicates}',
    },
    (pool: CodePool, { codes, ...layout }, options) =>
      pool.add(() => inChunks(readCodes(codes, layout)), 'imported', options),
  ),

  generate: defineAction(
    {
      summary: 'Add a range of codes, or random ones; padding is the length of the part that varies',
      fields: generateFields,
      example: { prefix: 'SN', from: 1, count: 1000, padding: 6 },
      returns: '{added, duplicates}',
    },
    (pool: CodePool, pattern, options) => pool.add(generated(pattern), 'generated', options),
  ),

  claim: defineAction(
    {
      summary: 'Take the oldest free codes for printing; settle them afterwards',
      fields: { count: v.optional(wholeNumber(1, MAX_CODES_AT_ONCE), 1), ...circumstances },
      textField: 'count',
      example: { count: 1 },
      returns: 'a list of codes',
    },
    (pool: CodePool, { count, ...noted }) =>
      pool.transact(async (books) => {
        const codes = await books.claim(count, noted);
        if (codes.length === count) return codes;
        const problem = `only ${codes.length} of the ${count} codes asked for are free, so none was claimed.`;
        throw new MarklineError('NOT_SENT', `${problem} Import or generate more.`, { free: codes.length });
      }),
  ),

  settle: defineAction(
    {
      summary: 'Record what became of codes; none ever becomes free again',
      fields: {
        codes: codeList,
        state: choice(['printed', 'voided', 'unknown']),
        ...circumstances,
        force: v.optional(flag, false),
      },
      textField: 'codes',
      example: { codes: ['0001'], state: 'voided' },
      returns: '{settled, state, codes}',
    },
    (pool: CodePool, { codes, state, force, ...noted }) =>
      pool.transact(async (books) => {
        const found = await books.find(codes);
        const known = new Set(found.map((stored) => stored.code));
        const missing = codes.find((given) => !known.has(given));
        if (missing !== undefined)
          throw invalidInput(`${quote(missing)} is not in this pool. Nothing was settled.`);
        const changing = found.filter((stored) => stored.state !== state);
        for (const stored of changing) checkSettlement(stored, state, force);
        await books.move(changing, state, noted);
        return { settled: changing.length, state, codes };
      }),
  ),

  lookup: defineAction(
    {
      summary: "A code's state and history; the state is null for a code that is not in the pool",
      fields: { code },
      textField: 'code',
      example: { code: '0001' },
      returns: '{code, state, history: [{state, time, device, job, reason}]}',
    },
    (pool: CodePool, input) =>
      pool.transact(async (books) => {
        const [record] = await withHistory(books, await books.find([input.code]));
        return record ?? { code: input.code, state: null, history: [] };
      }),
  ),

  export: defineAction(
    {
      summary: 'The codes in order: csv for a spreadsheet, json exact and with the whole history',
      fields: {
        format: v.optional(choice(['csv', 'json']), 'csv'),
        state: v.optional(choice(CODE_STATES)),
        after: v.optional(code),
        limit: v.optional(wholeNumber(1, MAX_EXPORTED)),
      },
      example: { format: 'json', state: 'unknown' },
      returns: 'CSV text, or a list of {code, state, history}',
    },
    async (pool: CodePool, { format, ...selection }): Promise<string | CodeRecord[]> => {
      const records: CodeRecord[] = [];
      let csv = `${CSV_HEADER}\r\n`;
      for await (const page of pagesOf(pool, selection)) {
        if (format === 'json') records.push(...page);
        else csv += page.map(csvLine).join('');
      }
      return format === 'json' ? records : csv;
    },
  ),
};
