/** The actions that add codes. */
import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { flag } from '../actions/fields';
import { batchField, bytesOfCodes } from './fields';
import { generated, generateFields } from './generate';
import { importFields, readCodeChunks } from './import';
import type { AddOptions, CodePool } from './pool';
import type { Added, CodeSource } from './store/intake';

/** How many codes a dry run shows at either end. */
const SHOWN = 5;

export interface DryRun {
  readonly dryRun: true;
  /** The codes in the list, duplicates included. */
  readonly count: number;
  readonly first: string[];
  readonly last: string[];
  readonly wouldAdd: number;
  readonly duplicates: number;
  readonly shared?: number;
}

const addingFields = { batch: batchField, dryRun: v.optional(flag, false) };
const RETURNS = '{added, duplicates, shared?}; with dryRun {count, first, last, wouldAdd, duplicates}';

async function addOrShow(
  pool: CodePool,
  source: CodeSource,
  reason: string,
  options: AddOptions,
): Promise<Added | DryRun> {
  if (!options.dryRun) return pool.add(source, reason, options);
  let [first, last]: [string[], string[]] = [[], []];
  async function* watched(sofar: Added, signal: AbortSignal): AsyncGenerator<readonly string[]> {
    for await (const chunk of source(sofar, signal)) {
      first = [...first, ...chunk.slice(0, SHOWN)].slice(0, SHOWN);
      last = [...last, ...chunk.slice(-SHOWN)].slice(-SHOWN);
      yield chunk;
    }
  }
  const { added, ...rest } = await pool.add(watched, reason, options);
  return { dryRun: true, count: added + rest.duplicates, first, last, wouldAdd: added, ...rest };
}

export const importCodes = defineAction(
  {
    summary: 'Add the codes of a list, a text or a file: all of them or none',
    fields: {
      // Not `v.array`, which would walk ten million items in one go.
      codes: v.union(
        [v.string(), v.instance(Buffer), v.custom<readonly unknown[]>(Array.isArray)],
        'must be a list, text or a Buffer',
      ),
      ...importFields,
      ...addingFields,
    },
    payloadField: 'codes',
    messageFields: Object.keys({ ...importFields, ...addingFields }),
    example: { codes: ['0001', '0002'] },
    returns: RETURNS,
  },
  (pool: CodePool, { codes, batch, dryRun, ...layout }, options) =>
    pool.budgets.imports.hold(bytesOfCodes(codes), () =>
      addOrShow(pool, (_, signal) => readCodeChunks(codes, layout, signal), 'imported', {
        ...options,
        batch,
        dryRun,
      }),
    ),
);

export const generateCodes = defineAction(
  {
    summary: 'Add a range of codes, or random ones; padding is the length of the part that varies',
    fields: { ...generateFields, ...addingFields },
    messageFields: Object.keys(addingFields),
    example: { prefix: 'SN', from: 1, count: 1000, padding: 6 },
    returns: RETURNS,
  },
  (pool: CodePool, { batch, dryRun, ...pattern }, options) =>
    addOrShow(pool, generated(pattern), 'generated', { ...options, batch, dryRun }),
);
