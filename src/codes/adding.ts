/** The actions that add codes. */
import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { flag } from '../actions/fields';
import { batchField, bytesOfCodes } from './fields';
import { generated, generateFields } from './generate';
import { importFields, readCodeChunks } from './import';
import type { CodePool } from './pool';
import type { Added } from './store/intake';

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
      batch: batchField,
      dryRun: v.optional(flag, false),
    },
    payloadField: 'codes',
    messageFields: [...Object.keys(importFields), 'batch', 'dryRun'],
    example: { codes: ['0001', '0002'] },
    returns: '{added, duplicates, shared?}; with dryRun {count, first, last, wouldAdd, duplicates}',
  },
  async (pool: CodePool, { codes, batch, dryRun, ...layout }, options): Promise<Added | DryRun> => {
    let [first, last]: [string[], string[]] = [[], []];
    async function* source(_: Added, signal: AbortSignal): AsyncGenerator<string[]> {
      for await (const chunk of readCodeChunks(codes, layout, signal)) {
        first = [...first, ...chunk.slice(0, SHOWN)].slice(0, SHOWN);
        last = [...last, ...chunk.slice(-SHOWN)].slice(-SHOWN);
        yield chunk;
      }
    }
    const result = await pool.budgets.imports.hold(bytesOfCodes(codes), () =>
      pool.add(source, 'imported', { ...options, batch, dryRun }),
    );
    if (!dryRun) return result;
    const { added, ...rest } = result;
    return { dryRun, count: added + rest.duplicates, first, last, wouldAdd: added, ...rest };
  },
);

export const generateCodes = defineAction(
  {
    summary: 'Add a range of codes, or random ones; padding is the length of the part that varies',
    fields: { ...generateFields, batch: batchField },
    example: { prefix: 'SN', from: 1, count: 1000, padding: 6 },
    returns: '{added, duplicates, shared?}',
  },
  (pool: CodePool, { batch, ...pattern }, options) =>
    pool.add(generated(pattern), 'generated', { ...options, batch }),
);
