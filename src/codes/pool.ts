import type { Action, RunArguments, RunOptions } from '../actions/action';
import { invalidInput, notSent } from '../errors';
import { withinGrace } from '../link/grace';
import { Lane } from '../link/lane';
import { MAX_QUEUED_REQUESTS, QUEUE_FULL } from '../link/limits';
import { Books, type Transact } from './store/books';
import { type Database, STORE_TIMEOUT_MS } from '../store/database';
import { type Added, type CodeSource, Intake } from './store/intake';
import { openPostgres } from '../store/postgres';
import { prepareSchema } from './store/schema';
import { SqliteDatabase } from '../store/sqlite';

export type PoolOptions =
  | { readonly store?: 'sqlite'; readonly file: string }
  | {
      readonly store: 'postgres';
      readonly url: string;
      /** Gateways that give the same name share the pool. */
      readonly ledger?: string;
    };

export const DEFAULT_LEDGER = 'default';

interface Opened {
  readonly database: Database;
  readonly id: number;
}

/** A ledger of unique codes. It opens its store on first use, and again after that has failed. */
export class CodePool {
  // Truly private, so that logging the pool cannot show a password.
  readonly #options: PoolOptions;
  private readonly imports = new Lane(Infinity);
  private opening?: Promise<Opened>;
  private isClosed = false;
  private waiting = 0;

  constructor(options: PoolOptions) {
    if (!(options.store === 'postgres' ? options.url : options.file))
      throw invalidInput(`${options.store === 'postgres' ? 'url' : 'file'} is missing.`);
    this.#options = options;
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<CodePool, Input, Output>, 'invoke' | 'example'>,
    ...[input, options = {}]: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return action.invoke(this, input, options);
  }

  readonly transact: Transact = async (work) => {
    if (this.isClosed) throw notSent('the pool was closed or redeployed');
    if (this.waiting >= MAX_QUEUED_REQUESTS) throw notSent(QUEUE_FULL);
    this.waiting++;
    try {
      const { database, id } = await (this.opening ??= this.open());
      return await database.transaction(async (query) => {
        if (this.isClosed) throw notSent('the pool was closed or redeployed');
        const books = new Books(query, database.dialect, id);
        const result = await work(books);
        await books.close();
        return result;
      });
    } finally {
      this.waiting--;
    }
  };

  /** Adds all of the source's codes, or none. */
  add(source: CodeSource, reason: string, { signal, progress }: RunOptions = {}): Promise<Added> {
    const run = (stop: AbortSignal): Promise<Added> =>
      new Intake(this.transact, stop).run(source, reason, progress);
    return this.imports.run({ signal, kind: 'import', run });
  }

  async close(): Promise<void> {
    await this.imports.close();
    this.isClosed = true;
    await withinGrace(this.opening?.then(({ database }) => database.close()).catch(() => undefined));
  }

  private async open(): Promise<Opened> {
    const options = this.#options;
    const isShared = options.store === 'postgres';
    const database: Database = await (isShared
      ? openPostgres(options.url, STORE_TIMEOUT_MS)
      : SqliteDatabase.open(options.file));
    try {
      const name = (isShared && options.ledger) || DEFAULT_LEDGER;
      const id = await database.transaction((query) => prepareSchema(query, database.dialect, name));
      await database.adopt?.();
      return { database, id };
    } catch (error) {
      await database.close();
      this.opening = undefined;
      throw error;
    }
  }
}
