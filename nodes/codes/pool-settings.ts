import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { choice, flag, name } from '../../src/actions/fields';
import { DEFAULT_LEDGER, type PoolOptions } from '../../src/codes/pool';
import { type Credentials, dataFolder, readSettings } from '../common/node-module';

export const poolSettings = {
  store: v.optional(choice(['sqlite', 'postgres']), 'sqlite'),
  ledger: v.optional(name),
  file: v.optional(name),
  test: v.optional(flag, false),
};

/** Users' ledgers are found by this name, so it never changes. The hash keeps `A` and `a` apart on any disk. */
function defaultFile(RED: NodeAPI, ledger: string): string {
  const hash = createHash('sha256').update(ledger).digest('hex').slice(0, 8);
  return join(
    dataFolder(RED),
    'pools',
    `${ledger
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 40)}-${hash}.sqlite`,
  );
}

/** Where a `code-pool` keeps its codes. Throws `INVALID_INPUT`. */
export function readPool(
  RED: NodeAPI,
  saved: Readonly<Record<string, unknown>>,
  { url = '' }: Credentials,
): { options: PoolOptions; isTest: boolean } {
  const own = typeof saved.name === 'string' && saved.name !== '' ? saved.name : DEFAULT_LEDGER;
  const { store, ledger = own, file, test } = readSettings(poolSettings, saved);
  const path = resolve(RED.settings.userDir ?? '', file ?? defaultFile(RED, ledger));
  return { options: store === 'sqlite' ? { file: path } : { store, ledger, url }, isTest: test };
}
