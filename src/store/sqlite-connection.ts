import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { isPlainObject } from '../actions/check';
import type { Query } from './database';
import {
  CONNECTION_ENDED,
  FILE_REPLACED,
  type FromHost,
  givesRows,
  type SqliteReply,
  type Statement,
  type ToHost,
} from './sqlite-messages';

type Listener = (reply: SqliteReply | null) => void;

/** Above these a write is sent at once, so that bulk work holds no more in memory than one statement. */
const [MAX_DEFERRED, MAX_DEFERRED_LENGTH] = [32, 1000];

/** The SQLite process, for as long as it has connections. */
class Host {
  private static current?: Host;
  private readonly child: ChildProcess;
  private readonly listeners = new Map<number, Listener>();
  private lastId = 0;

  private constructor() {
    this.child = fork(join(__dirname, 'sqlite-host.js'), {
      execArgv: [],
      // Node-RED's own options, such as an inspector's port, are not for it.
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child.on('message', ([id, reply]: FromHost) => this.deliver(id, reply));
    this.child.on('error', ({ message }) => this.fail(`SQLite's process failed: ${message}`));
    this.child.on('exit', (code, signal) => this.fail(`SQLite's process ended with ${signal ?? code ?? 0}`));
  }

  /** Returns the function that sends to the new connection. */
  static connect(listener: Listener): (message: ToHost[1]) => void {
    const host = (Host.current ??= new Host());
    const id = ++host.lastId;
    host.listeners.set(id, listener);
    return (message) => {
      // If this fails the process is gone, and its end is reported.
      if (host.child.connected) host.child.send([id, message] satisfies ToHost, () => undefined);
    };
  }

  private deliver(id: number, reply: SqliteReply | null): void {
    this.listeners.get(id)?.(reply);
    if (reply || !this.listeners.delete(id) || this.listeners.size > 0) return;
    if (Host.current === this) Host.current = undefined;
    if (this.child.connected) this.child.disconnect();
  }

  private fail(error: string): void {
    for (const id of [...this.listeners.keys()]) {
      this.deliver(id, { error, code: CONNECTION_ENDED });
      this.deliver(id, null);
    }
  }
}

/** One connection to a SQLite file. Its users take turns, so there is at most one request. */
export class SqliteConnection {
  /** It has ended, or its file is no longer the one that it opened. */
  isLost = false;
  private readonly send: (message: ToHost[1]) => void;
  private turn: Promise<unknown> = Promise.resolve();
  private onReply?: (reply: SqliteReply) => void;
  private onEnd?: () => void;
  private readonly ended = new Promise<void>((resolve) => (this.onEnd = resolve));
  private end?: SqliteReply;
  private readonly deferred: Statement[] = [];

  constructor(file: string) {
    this.send = Host.connect((reply) => this.receive(reply));
    this.send(file);
  }

  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  /**
   * For a transaction. The way to SQLite's process costs more than most statements do, so a write goes with the next
   * `query`, and that one fails if it does.
   */
  readonly queryLazily: Query = (sql, ...values) => {
    const isLarge = values.some(
      (value) => value !== null && typeof value !== 'number' && value.length > MAX_DEFERRED_LENGTH,
    );
    if (givesRows(sql) || isLarge || this.deferred.length >= MAX_DEFERRED) return this.query(sql, ...values);
    this.deferred.push({ sql, values });
    return Promise.resolve([]);
  };

  async rollBack(): Promise<void> {
    this.deferred.length = 0;
    // After some failures SQLite has rolled back by itself.
    await this.query('ROLLBACK').catch(() => undefined);
  }

  readonly query: Query = async (sql, ...values) => {
    const request = [...this.deferred.splice(0), { sql, values }];
    const reply =
      this.end ??
      (await new Promise<SqliteReply>((resolve) => {
        this.onReply = resolve;
        this.send(request);
      }));
    if ('rows' in reply) return reply.rows.filter(isPlainObject);
    this.isLost ||= reply.code === FILE_REPLACED || /^SQLITE_(CORRUPT|NOTADB|IOERR)/.test(reply.code);
    throw Object.assign(new Error(reply.error), { code: reply.code });
  };

  close(): Promise<void> {
    return this.inTurn(() => {
      this.send(null);
      return this.ended;
    });
  }

  private receive(reply: SqliteReply | null): void {
    if (!reply || ('code' in reply && reply.code === CONNECTION_ENDED)) {
      this.end ??= reply ?? { error: 'it is closed', code: CONNECTION_ENDED };
      this.isLost = true;
    }
    const answer = this.end ?? reply;
    if (answer) this.onReply?.(answer);
    if (!reply) this.onEnd?.();
  }
}
