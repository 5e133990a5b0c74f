import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { choice, exactText, type Field, flag, wholeNumber } from '../actions/fields';
import { invalidInput, MarklineError, quote } from '../errors';
import { generateCodes, importCodes } from './adding';
import { backup } from './backup';
import { exportCodes } from './export';
import { batchField, bytesOfCodes, codeField, optionalName } from './fields';
import { findOpenClaims, OPEN_AFTER_SECONDS, OPEN_CLAIMS_LISTED } from './open-claims';
import type { CodePool } from './pool';
import { recover } from './recover';
import { report } from './report';
import { SETTLED_FROM, type SettledState } from './states';
import { isProved, type StoredCode } from './store/books';
import { claim } from './store/claims';
import { readsOf } from './store/reads';
import { withHistory } from './store/records';
import { admit } from './usage';

export const MAX_CODES_AT_ONCE = 100_000;
const MAX_BATCHES_LISTED = 1000;

const codeList: Field<string | unknown[], string[]> = v.pipe(
  v.union([v.string(), v.array(v.unknown())], 'must be a code or a list of codes'),
  v.transform((given) => (typeof given === 'string' ? [given] : given)),
  v.maxLength(MAX_CODES_AT_ONCE, `must hold at most ${MAX_CODES_AT_ONCE} codes`),
  v.array(exactText),
  v.transform((codes) => [...new Set(codes)]),
);
const circumstances = { device: optionalName, job: optionalName, reason: optionalName };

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
      summary: 'How many codes are in each state, and how many of the printed ones have passed a reader',
      fields: { batch: batchField },
      example: {},
      returns: '{free, claimed, printed, voided, unknown, verified}',
    },
    (pool: CodePool, { batch }, options) =>
      pool.transact(async (books) => books.counts(await books.selectBatch(batch)), options),
  ),

  batches: defineAction(
    {
      summary:
        'The batches that imports have named, the latest first, each with its counts; onlyFree leaves out those that are used up',
      fields: {
        limit: v.optional(wholeNumber(1, MAX_BATCHES_LISTED), 100),
        onlyFree: v.optional(flag, false),
      },
      example: {},
      returns: '[{batch, free, claimed, printed, voided, unknown, verified}]',
    },
    (pool: CodePool, { limit, onlyFree }, options) =>
      pool.transact((books) => books.batchCounts(limit, onlyFree), options),
  ),

  import: importCodes,

  generate: generateCodes,

  claim: defineAction(
    {
      summary: 'Take the oldest free codes for printing; settle them afterwards',
      fields: {
        count: v.optional(wholeNumber(1, MAX_CODES_AT_ONCE), 1),
        batch: batchField,
        ...circumstances,
      },
      textField: 'count',
      example: { count: 1 },
      returns: 'a list of codes',
    },
    (pool: CodePool, { count, batch: batchName, ...noted }, options) =>
      pool.transact(async (books) => {
        const batch = await books.selectBatch(batchName);
        const isReal = await admit(pool, books, 'flow');
        const codes = await claim(books, { ...noted, count, batch, isReal });
        if (codes.length === count) return codes;
        const where = batchName === undefined ? '' : ` in the batch ${quote(batchName)}`;
        const problem = `only ${codes.length} of the ${count} codes asked for are free${where}, so none was claimed.`;
        throw new MarklineError('NOT_SENT', `${problem} Import or generate more.`, { free: codes.length });
      }, options),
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
    (pool: CodePool, { codes, state, force, ...noted }, options) =>
      pool.budgets.settlements.hold(bytesOfCodes(codes), () =>
        pool.transact(async (books) => {
          const found = await books.recognise(codes);
          const missing = codes.find((given) => !found.has(given));
          if (missing !== undefined)
            throw invalidInput(`${quote(missing)} is not in this pool. Nothing was settled.`);
          const distinct = new Map(Array.from(found.values(), (stored) => [stored.seq, stored]));
          const changing = [...distinct.values()].filter(
            (stored) => stored.state !== state && !(state === 'unknown' && isProved(stored)),
          );
          for (const stored of changing) checkSettlement(stored, state, force);
          await books.move(changing, state, noted);
          // They may have been used by hand, so a restore must not free them either.
          if (books.standing.usage === 'real')
            books.handedOut = changing.flatMap((stored) => (stored.state === 'free' ? stored.code : []));
          return { settled: changing.length, state, codes };
        }, options),
      ),
  ),

  lookup: defineAction(
    {
      summary: "A code's state and history; the state is null for a code that is not in the pool",
      fields: { code: codeField },
      textField: 'code',
      example: { code: '0001' },
      returns: '{code, state, batch?, history: [{state, time, device, job, reason}], verified?, reads?}',
    },
    (pool: CodePool, { code }, options) =>
      pool.transact(async (books) => {
        const [stored] = (await books.recognise([code])).values();
        const [record] = await withHistory(books, stored ? [stored] : []);
        if (!stored || !record) return { code, state: null, history: [] };
        const reads = await readsOf(books, stored);
        return reads.length > 0 ? { ...record, reads } : record;
      }, options),
  ),

  openClaims: defineAction(
    {
      summary: 'The codes that were claimed over olderThan seconds ago, and that nobody is going to settle',
      fields: {
        olderThan: v.optional(wholeNumber(0, 1_000_000_000), OPEN_AFTER_SECONDS),
        limit: v.optional(wholeNumber(1, MAX_CODES_AT_ONCE), OPEN_CLAIMS_LISTED),
      },
      example: { olderThan: 600 },
      returns: '{codes, claims: [{code, time, device, job, feeder}], more}',
    },
    async (pool: CodePool, { olderThan, limit }, options) => {
      // In turn, so that it shows what was asked for before it.
      await pool.transact(() => Promise.resolve(), options);
      const found = await pool.read((books) =>
        findOpenClaims(books, books.time - 1000 * olderThan, limit + 1),
      );
      const claims = found.slice(0, limit);
      return { codes: claims.map(({ code }) => code), claims, more: found.length > limit };
    },
  ),

  export: exportCodes,

  report,

  backup,

  recover,
};
