import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { choice, flag, name } from '../../src/actions/fields';
import type { PoolOptions } from '../../src/codes/pool';
import { DEFAULT_LEDGER, type StoreOptions } from '../../src/codes/pool-options';
import { type Credentials, readSettings } from '../common/node-module';
import { sqliteFile, witnessFile } from '../common/stores';

export const poolSettings = {
  store: v.optional(choice(['sqlite', 'postgres']), 'sqlite'),
  ledger: v.optional(name),
  file: v.optional(name),
  test: v.optional(flag, false),
};

/** Where a `code-pool` keeps its codes. Throws `INVALID_INPUT`. */
export function readPool(
  RED: NodeAPI,
  saved: Readonly<Record<string, unknown>>,
  { url = '' }: Credentials,
): PoolOptions {
  const label = typeof saved.name === 'string' && saved.name !== '' ? saved.name : undefined;
  const { store, ledger = label ?? DEFAULT_LEDGER, file, test } = readSettings(poolSettings, saved);
  const folder = RED.settings.userDir ?? '';
  const place: StoreOptions =
    store === 'sqlite' ? { file: sqliteFile(RED, 'pools', ledger, file) } : { store, ledger, url };
  return { ...place, label: label ?? 'code pool', test, folder, claimLog: witnessFile(RED, place, 'claims') };
}
