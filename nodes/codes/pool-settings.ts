import { createHash } from 'node:crypto';
import { basename, join, relative, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { choice, flag, name } from '../../src/actions/fields';
import type { PoolOptions } from '../../src/codes/pool';
import { DEFAULT_LEDGER, placeOf, realPath, type StoreOptions } from '../../src/codes/pool-options';
import { type Credentials, dataFolder, readSettings } from '../common/node-module';

export const poolSettings = {
  store: v.optional(choice(['sqlite', 'postgres']), 'sqlite'),
  ledger: v.optional(name),
  file: v.optional(name),
  test: v.optional(flag, false),
};

/** Users' files are found by this name, so it never changes. The hash keeps `A` and `a` apart on any disk. */
function fileName(readable: string, exact: string): string {
  const hash = createHash('sha256').update(exact).digest('hex').slice(0, 8);
  return `${readable
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 40)}-${hash}`;
}

/** In a folder of its own, so that putting the ledgers' folder back leaves it alone. */
function claimLogOf(RED: NodeAPI, folder: string, store: StoreOptions): string {
  const place = placeOf(store);
  // The user directory may be mounted elsewhere tomorrow.
  const name =
    store.store === 'postgres'
      ? fileName(store.ledger ?? '', place)
      : fileName(basename(place, '.sqlite'), relative(realPath(folder), place));
  return join(dataFolder(RED), 'claims', `${name}.claims`);
}

/** Where a `code-pool` keeps its codes. Throws `INVALID_INPUT`. */
export function readPool(
  RED: NodeAPI,
  saved: Readonly<Record<string, unknown>>,
  { url = '' }: Credentials,
): PoolOptions {
  const label = typeof saved.name === 'string' && saved.name !== '' ? saved.name : undefined;
  const { store, ledger = label ?? DEFAULT_LEDGER, file, test } = readSettings(poolSettings, saved);
  const folder = RED.settings.userDir ?? '';
  const path = resolve(folder, file ?? join(dataFolder(RED), 'pools', `${fileName(ledger, ledger)}.sqlite`));
  const place: StoreOptions = store === 'sqlite' ? { file: path } : { store, ledger, url };
  return { ...place, label: label ?? 'code pool', test, folder, claimLog: claimLogOf(RED, folder, place) };
}
