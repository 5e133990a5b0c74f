import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import type { Action, RunArguments, RunOptions } from '../actions/action';
import { invalidInput, notSent } from '../errors';
import { ByteBudget } from '../link/byte-budget';
import { withinGrace } from '../link/grace';
import { Lane } from '../link/lane';
import { WITHDRAWN } from '../link/request-queue';
import { STORE_TIMEOUT_MS } from '../store/database';
import { OpenLedger } from './open-ledger';
import { type LedgerOptions, placeOf } from './pool-options';
import type { Books, Transact } from './store/books';
import type { Gateway } from './store/gateways';
import { type Added, type CodeSource, Intake, type IntakeOptions, type IntakeStore } from './store/intake';
import { Overlap } from './store/overlap';
import { findStray, otherClaims } from './strays';

export type PoolOptions = LedgerOptions & {
  /** Names the pool in another pool's warnings. */
  readonly label?: string;
  /** Its codes may go to simulators, as long as its ledger has never handed one out for real. */
  readonly test?: boolean;
  /** Where the relative file names of `export` and `backup` begin; the working directory by default. */
  readonly folder?: string;
  /** Tells apart those who share a PostgreSQL ledger; by default the host's name does. */
  readonly gateway?: Gateway;
  /** The pools that are in use beside this one, which it may be among. Imports are compared with them. */
  readonly neighbours?: () => Iterable<CodePool>;
};

export type AddOptions = RunOptions & Pick<IntakeOptions, 'batch' | 'dryRun'>;

interface PoolEvents {
  /** Something for the log. */
  notice: [text: string];
  /** Something that fails no request but should be known. */
  warning: [text: string];
  /** Codes have passed a reader whose labels may be unknown. */
  found: [codes: string[]];
}

/** A ledger of unique codes. It opens its store on first use, and again after that has failed. */
export class CodePool extends EventEmitter<PoolEvents> {
  readonly label: string;
  readonly isTest: boolean;
  readonly gateway: Gateway;
  /** The ledger's SQLite file, if it is one. */
  readonly file?: string;
  readonly ledger: OpenLedger;
  /** Apart, so that a large import keeps no settlement out. */
  readonly budgets = { imports: new ByteBudget(), settlements: new ByteBudget() };
  // Truly private, so that logging the pool cannot show a password.
  readonly #options: PoolOptions;
  private readonly place: string;
  private readonly timeout: number;
  private readonly requests: Lane;
  private readonly imports = new Lane(Infinity);
  private readonly lastWords = new Set<() => Promise<unknown>>();
  private answeredAt = 0;

  constructor(options: PoolOptions) {
    super();
    this.setMaxListeners(0);
    if (!(options.store === 'postgres' ? options.url : options.file))
      throw invalidInput(`${options.store === 'postgres' ? 'url' : 'file'} is missing.`);
    this.#options = options;
    this.place = placeOf(options);
    this.label = options.label ?? this.place;
    this.isTest = options.test ?? false;
    this.gateway = options.gateway ?? { id: hostname(), name: hostname() };
    this.file = options.store === 'postgres' ? undefined : options.file;
    this.timeout = options.timeout ?? STORE_TIMEOUT_MS;
    this.requests = new Lane(this.timeout);
    this.ledger = new OpenLedger(options, {
      notice: (text) => this.emit('notice', text),
      warning: (text) => this.emit('warning', text),
    });
  }

  /** False for a SQLite ledger that its first use will make. */
  get exists(): boolean {
    return this.file === undefined || existsSync(this.file);
  }

  get neighbours(): CodePool[] {
    return [...(this.#options.neighbours?.() ?? [])].filter((other) => other !== this);
  }

  /** The neighbours that are set to this ledger, or have opened it or a copy of it. */
  get twins(): CodePool[] {
    const uid = this.ledger.standing?.uid;
    return this.neighbours.filter(
      (other) => other.place === this.place || (uid !== undefined && other.ledger.standing?.uid === uid),
    );
  }

  /** Ticking a copy of a production pool's node does not make it a test pool. */
  get isForReal(): boolean {
    return !this.isTest || this.twins.some(({ isTest }) => !isTest);
  }

  pathOf(file: string): string {
    return resolve(this.#options.folder ?? '', file);
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<CodePool, Input, Output>, 'invoke' | 'example'>,
    ...[input, options = {}]: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return action.invoke(this, input, options);
  }

  /** One transaction, in the order of the calls. One whose sender closes before its commit changes nothing. */
  transact<Result>(work: (books: Books) => Promise<Result>, { signal }: RunOptions = {}): Promise<Result> {
    const queuedAt = performance.now();
    const run = (stop: AbortSignal): Promise<Result> => {
      // The time spent behind a request that waited for the same lock counts.
      const patience = this.timeout - (performance.now() - Math.max(queuedAt, this.answeredAt));
      const unlessWithdrawn = async (books: Books): Promise<Result> => {
        const result = await work(books).finally(() => (this.answeredAt = performance.now()));
        if (stop.aborted) throw notSent(WITHDRAWN);
        return result;
      };
      return this.ledger.transact(unlessWithdrawn, { patience });
    };
    return this.requests.run({ signal, kind: 'transaction', run });
  }

  /** A transaction that passes the waiting ones. It is for those who ask one thing at a time, as a feeder does. */
  readonly transactAtOnce: Transact = (work) => this.ledger.transact(work);

  /** Reads beside the transactions, so it may take long. */
  readonly read: Transact = (work) => this.ledger.read(work);

  /** Adds all of the source's codes, or none. */
  add(source: CodeSource, reason: string, options: AddOptions = {}): Promise<Added> {
    return this.alone(options, async (signal) => {
      const overlap = new Overlap(this, () => this.neighbours.filter(({ exists }) => exists), options.dryRun);
      const claims = await otherClaims(this.ledger.log);
      const warnings: string[] = [];
      const beforeCommit = async (books: Books, from: number): Promise<void> => {
        const stray = this.isForReal ? await findStray(books, claims, from) : undefined;
        if (!stray || overlap.shared > 0) return;
        if (stray.isCertain) await books.putOnHold(stray.evidence, stray.code);
        const advice = stray.isCertain
          ? 'The pool is on hold.'
          : 'Unless these are the serial numbers of another product:';
        warnings.push(`${stray.evidence}. ${advice} Send recover with lastUsed.`);
      };
      const intake = this.intake({ ...options, reason, signal, inspect: overlap.inspect, beforeCommit });
      const added = await intake.run(source);
      for (const text of [...intake.warnings, ...overlap.warnings, ...warnings]) this.emit('warning', text);
      return overlap.shared > 0 ? { ...added, shared: overlap.shared } : added;
    });
  }

  /** Work that adds codes takes turns. */
  alone<Result>({ signal }: RunOptions, run: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    return this.imports.run({ signal, kind: 'import', run });
  }

  intake(options: Omit<IntakeOptions, 'isTest'>): Intake {
    const store: IntakeStore = {
      transact: this.transactAtOnce,
      room: async () => (await this.ledger.database()).room(),
      tidy: async () => (await this.ledger.database()).tidy(['markline_codes', 'markline_gs1']),
    };
    return new Intake(store, { ...options, isTest: this.isTest });
  }

  /** Lets the hook use the ledger once more when the pool closes, until the returned function is called. */
  beforeClose(hook: () => Promise<unknown>): () => void {
    this.lastWords.add(hook);
    return () => this.lastWords.delete(hook);
  }

  async close(): Promise<void> {
    const lastWords = Array.from(this.lastWords, (hook) => hook());
    await Promise.all([this.imports.close(), this.requests.close(), ...lastWords]);
    await withinGrace(this.ledger.close().catch(() => undefined));
  }
}
