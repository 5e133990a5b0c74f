import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { choice, configNode, name } from '../../src/actions/fields';
import { placeOf, type StoreOptions } from '../../src/codes/pool-options';
import { queueSettings, type QueueStoreOptions } from '../../src/queue/options';
import { DEFAULT_NAME } from '../../src/queue/store/open-store';
import { type Credentials, readSettings } from '../common/node-module';
import { sqliteFile, witnessFile } from '../common/stores';

const { mode, onUnknown, ...tuning } = queueSettings;
const storeSettings = {
  store: v.optional(choice(['sqlite', 'postgres']), 'sqlite'),
  storedAs: v.optional(name),
  file: v.optional(name),
};

/** In the order of the dialog. `printers` has a control of its own. */
export const nodeSettings = {
  mode,
  pool: v.optional(configNode('code-pool')),
  onUnknown,
  ...tuning,
  ...storeSettings,
};

/** Where a `print-queue` keeps its jobs. `place` is equal for two that share them. Throws `INVALID_INPUT`. */
export function readStore(
  RED: NodeAPI,
  saved: Readonly<Record<string, unknown>>,
  { url = '' }: Credentials,
): { options: QueueStoreOptions & { markFile: string }; place: string } {
  const label = typeof saved.name === 'string' && saved.name !== '' ? saved.name : DEFAULT_NAME;
  const { store, storedAs = label, file } = readSettings(storeSettings, saved);
  const where: StoreOptions =
    store === 'sqlite'
      ? { file: sqliteFile(RED, 'queues', storedAs, file) }
      : { store, url, ledger: storedAs };
  const markFile = witnessFile(RED, where, 'mark');
  return {
    options: { ...where, ...(store === 'postgres' && { storedAs }), markFile },
    place: placeOf(where),
  };
}
