/** Where pools and queues keep their files. */
import { createHash } from 'node:crypto';
import { basename, join, relative, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { placeOf, realPath, type StoreOptions } from '../../src/codes/pool-options';
import { dataFolder } from './node-module';

/** Users' files are found by this name, so it never changes. The hash keeps `A` and `a` apart on any disk. */
function fileName(readable: string, exact: string): string {
  const hash = createHash('sha256').update(exact).digest('hex').slice(0, 8);
  return `${readable
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 40)}-${hash}`;
}

/** The given file, or the one that the name has in a folder of the user directory. */
export function sqliteFile(RED: NodeAPI, folder: string, name: string, file: string | undefined): string {
  return resolve(
    RED.settings.userDir ?? '',
    file ?? join(dataFolder(RED), folder, `${fileName(name, name)}.sqlite`),
  );
}

/** What shows that a store has gone back in time. It has a folder of its own, so that putting the stores' back leaves it alone. */
export function witnessFile(RED: NodeAPI, store: StoreOptions, ending: string): string {
  const place = placeOf(store);
  // The user directory may be mounted elsewhere tomorrow.
  const name =
    store.store === 'postgres'
      ? fileName(store.ledger ?? '', place)
      : fileName(basename(place, '.sqlite'), relative(realPath(RED.settings.userDir ?? ''), place));
  return join(dataFolder(RED), 'claims', `${name}.${ending}`);
}
