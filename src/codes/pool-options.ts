import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

export type StoreOptions =
  | { readonly store?: 'sqlite'; readonly file: string }
  | {
      readonly store: 'postgres';
      readonly url: string;
      /** Gateways that give the same name share the pool. */
      readonly ledger?: string;
    };

export type LedgerOptions = StoreOptions & {
  /** The file that lists the codes handed out, or false for none. By default beside a SQLite file, else none. */
  readonly claimLog?: string | false;
  /** How long to wait for a lock or a server, in ms. */
  readonly timeout?: number;
};

export const DEFAULT_LEDGER = 'default';

/** The name of the pool's row. A SQLite file is one pool, whatever its node is called. */
export function ledgerName(options: StoreOptions): string {
  return (options.store === 'postgres' && options.ledger) || DEFAULT_LEDGER;
}

/** Without symbolic links, and the same before and after the file is made. */
export function realPath(file: string): string {
  const path = resolve(file);
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** Equal for two pools that are set to the same ledger. It holds no password. */
export function placeOf(options: StoreOptions): string {
  if (options.store !== 'postgres') return realPath(options.file);
  const server = options.url.replace(/^[^/]*\/\/(.*@)?|\?.*$/g, '');
  return `${server} ${ledgerName(options)}`;
}
