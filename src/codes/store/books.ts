import { randomInt } from 'node:crypto';
import { invalidInput, quote } from '../../errors';
import { identityOf } from '../../gs1';
import { type Dialect, type Query, type Row, textAt } from '../../store/database';
import { type Circumstances, type CodeState, COUNTED, type Counts, noCounts, SEEN, toState } from '../states';
import type { Hold, Standing, Usage } from './standing';

export interface StoredCode {
  readonly seq: number;
  readonly code: string;
  readonly state: CodeState;
  /** The feeder that holds it while it is claimed. */
  readonly feeder: string | null;
  /** The number of its batch, or `NO_BATCH`. */
  readonly batch: number;
  /** One of `SEEN`. */
  readonly seen: number;
}

/** A reader has found it on a product. That outweighs what a printer tells of it later. */
export const isProved = ({ state, seen }: StoredCode): boolean => state === 'printed' && seen !== SEEN.never;

export const isVerified = ({ state, seen }: Pick<StoredCode, 'state' | 'seen'>): boolean =>
  state === 'printed' && seen === SEEN.passed;

export const NO_BATCH = 0;

/** Codes by their places in the pool's order, both included. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** SQLite's name for the index of `UNIQUE (pool, code)`. */
export const BY_CODE = 'sqlite_autoindex_markline_codes_2';

const SHARD = randomInt(64);
const COLUMNS = 'seq, code, state, feeder, batch, seen';

function toCode(row: Row): StoredCode {
  return {
    seq: Number(row.seq),
    code: String(row.code),
    state: toState(row.state),
    feeder: textAt(row, 'feeder'),
    batch: Number(row.batch),
    seen: Number(row.seen),
  };
}

export const inPoolOrder = (first: StoredCode, second: StoredCode): number => first.seq - second.seq;

/** One pool within one transaction. Every change of state goes through here, into history and counts. */
export class Books {
  readonly pool: number;
  /** The time of all its history entries. */
  readonly time = Date.now();
  /** The codes that this transaction hands out for real. */
  handedOut: readonly string[] = [];
  /** What this transaction changes in the counts, by batch. */
  private readonly changes = new Map<number, Counts>();
  private readonly batches = new Map<string, Row>();

  constructor(
    readonly query: Query,
    readonly dialect: Dialect,
    readonly standing: Standing,
    /** A transaction that only reads cannot lock rows. */
    private readonly lock = dialect.lock,
  ) {
    this.pool = standing.id;
  }

  /** The first codes of a span, in order: all of them, or those in one state. */
  async inSpan({ from, to }: Span, limit: number, state?: CodeState, lock = ''): Promise<StoredCode[]> {
    const source = state
      ? `${this.dialect.through('markline_codes_by_state')} WHERE state = '${state}' AND`
      : 'WHERE';
    const rows = await this.query(
      `SELECT ${COLUMNS} FROM markline_codes ${source} pool = ? AND seq BETWEEN ? AND ? ORDER BY seq LIMIT ? ${lock}`,
      ...[this.pool, from, Math.min(to, this.standing.mark), limit],
    );
    return rows.map(toCode);
  }

  /** Those of the codes that exist in exactly this spelling, locked for a change. */
  find(codes: readonly string[]): Promise<StoredCode[]> {
    return this.having('code', codes);
  }

  at(seqs: readonly number[]): Promise<StoredCode[]> {
    return this.having('seq', seqs);
  }

  /** What each of the codes stands for, where the pool has it in this or another spelling. */
  async recognise(codes: readonly string[]): Promise<Map<string, StoredCode>> {
    const found = new Map((await this.find(codes)).map((stored) => [stored.code, stored]));
    const names = new Map(
      codes.filter((code) => !found.has(code)).map((code) => [code, identityOf(code)?.text]),
    );
    // A link may spell a NUL as %00, and PostgreSQL fails the transaction that asks for one.
    const askable = [...names.values()]
      .filter((name) => name !== undefined)
      .filter((name) => !name.includes('\0'));
    const rows = await this.withGs1Names(askable);
    const nameAt = new Map(rows.map(({ seq, name }) => [Number(seq), name]));
    const byName = new Map<unknown, StoredCode>();
    for (const stored of await this.at([...nameAt.keys()])) {
      // A ledger from format 1 may hold several spellings, of which the spare ones are voided.
      const name = nameAt.get(stored.seq);
      if ((byName.get(name)?.state ?? 'voided') === 'voided') byName.set(name, stored);
    }
    for (const [code, name] of names) {
      const stored = byName.get(name);
      if (stored) found.set(code, stored);
    }
    return found;
  }

  /** The same, with all locks taken in one statement, so that it cannot cross another transaction's. */
  async recogniseAtOnce(codes: readonly string[]): Promise<Map<string, StoredCode>> {
    if (this.lock === '') return this.recognise(codes);
    const unlocked = await new Books(this.query, this.dialect, this.standing, '').recognise(codes);
    const locked = await this.find(Array.from(unlocked.values(), ({ code }) => code));
    const bySeq = new Map(locked.map((stored) => [stored.seq, stored]));
    return new Map(Array.from(unlocked, ([given, stored]) => [given, bySeq.get(stored.seq) ?? stored]));
  }

  /** The `seq` and `name` of the codes with these GS1 identities, also those of an import under way. */
  async withGs1Names(names: readonly string[]): Promise<Row[]> {
    if (names.length === 0) return [];
    const { dialect } = this;
    return this.query(
      `SELECT seq, name FROM markline_gs1 ${dialect.through('markline_gs1_by_name')}
        WHERE name ${dialect.inList} AND pool + 0 = ?`,
      names,
      this.pool,
    );
  }

  async move(
    codes: readonly StoredCode[],
    state: CodeState,
    { device = null, job = null, reason = null }: Circumstances,
    feeder: string | null = null,
  ): Promise<void> {
    if (codes.length === 0) return;
    const { query, pool } = this;
    const these = `pool = ? AND seq ${this.dialect.inList}`;
    const seqs = codes.map(({ seq }) => seq);
    await query(`UPDATE markline_codes SET state = ?, feeder = ? WHERE ${these}`, state, feeder, pool, seqs);
    await query(
      `INSERT INTO markline_history (pool, seq, state, time, device, job, reason)
        SELECT pool, seq, state, ?, ?, ?, ? FROM markline_codes WHERE ${these}`,
      ...[this.time, device, job, reason, pool, seqs],
    );
    for (const code of codes) this.count(code, { ...code, state });
  }

  /** Notes what a reader has made of the codes, which must be as they are stored now. */
  async markSeen(codes: readonly StoredCode[], seen: number): Promise<void> {
    if (codes.length === 0) return;
    await this.query(
      `UPDATE markline_codes SET seen = ? WHERE pool = ? AND seq ${this.dialect.inList}`,
      ...[seen, this.pool, codes.map(({ seq }) => seq)],
    );
    for (const code of codes) this.count(code, { ...code, seen });
  }

  /** What this transaction changes in a batch's counts. */
  changeIn(batch: number): Counts {
    const change = this.changes.get(batch) ?? noCounts();
    this.changes.set(batch, change);
    return change;
  }

  /** Of the whole pool, or of one batch. */
  async counts(batch?: number): Promise<Counts> {
    const stored = await (batch === undefined
      ? this.query('SELECT * FROM markline_counts WHERE pool = ?', this.pool)
      : this.query('SELECT * FROM markline_batch_counts WHERE pool = ? AND batch = ?', this.pool, batch));
    return sum([...stored, ...(batch === undefined ? this.changes.values() : [this.changeIn(batch)])]);
  }

  /** How many codes are not free. */
  async used(): Promise<number> {
    const { claimed, printed, voided, unknown } = await this.counts();
    return claimed + printed + voided + unknown;
  }

  async batchNamed(name: string): Promise<number | undefined> {
    const sql = 'SELECT id FROM markline_batches WHERE pool = ? AND name = ?';
    const row = this.batches.get(name) ?? (await this.query(sql, this.pool, name))[0];
    if (row) this.batches.set(name, row);
    return row && Number(row.id);
  }

  /** The latest first. */
  async batchCounts(limit: number, onlyFree: boolean): Promise<(Counts & { batch: string })[]> {
    const hasFree = `AND 0 < (SELECT sum(free) FROM markline_batch_counts AS c WHERE c.pool = b.pool AND c.batch = b.id)`;
    const batches = await this.query(
      `SELECT id, name FROM markline_batches AS b WHERE pool = ? ${onlyFree ? hasFree : ''} ORDER BY id DESC LIMIT ?`,
      ...[this.pool, limit],
    );
    const shards = await this.query(
      `SELECT * FROM markline_batch_counts WHERE pool = ? AND batch ${this.dialect.inList}`,
      ...[this.pool, batches.map(({ id }) => Number(id))],
    );
    const byBatch = new Map<number, Row[]>(batches.map(({ id }) => [Number(id), []]));
    for (const shard of shards) byBatch.get(Number(shard.batch))?.push(shard);
    return batches.map(({ id, name }) => ({ batch: String(name), ...sum(byBatch.get(Number(id)) ?? []) }));
  }

  async hasBatches(): Promise<boolean> {
    return (await this.query('SELECT 1 FROM markline_batches WHERE pool = ? LIMIT 1', this.pool)).length > 0;
  }

  /** Nothing selects all codes. Flows from before batches may send a `batch` of their own, such as a lot. */
  async selectBatch(name: string | undefined): Promise<number | undefined> {
    if (name === undefined) return undefined;
    const batch = await this.batchNamed(name);
    if (batch !== undefined) return batch;
    const latest = await this.query(
      'SELECT name FROM markline_batches WHERE pool = ? ORDER BY id DESC LIMIT 5',
      this.pool,
    );
    const [row] = await this.query('SELECT is_migrated FROM markline_pools WHERE id = ?', this.pool);
    if (latest.length === 0 && row?.is_migrated) return undefined;
    const known = latest.map((row) => quote(String(row.name))).join(', ');
    throw invalidInput(
      `no import has named the batch ${quote(name)}.${known && ` The latest are ${known}.`}`,
    );
  }

  /** Where a batch's codes lie, or all of them. */
  async spansOf(batch: number | undefined): Promise<Span[]> {
    if (batch === undefined) return [{ from: 0, to: this.standing.mark }];
    const rows = await this.query(
      'SELECT first_seq, last_seq FROM markline_imports WHERE pool = ? AND batch = ? ORDER BY last_seq',
      ...[this.pool, batch],
    );
    return rows.map((row) => ({ from: Number(row.first_seq), to: Number(row.last_seq) }));
  }

  async useAs(usage: Usage): Promise<void> {
    if ([usage, 'real', 'rehearsal'].includes(this.standing.usage)) return;
    const endsTests = usage === 'real' && this.standing.usage === 'test' && (await this.used()) > 0;
    await this.query(
      "UPDATE markline_pools SET usage = ?, test_until = ? WHERE id = ? AND usage NOT IN ('real', 'rehearsal')",
      ...[usage, endsTests ? this.time : null, this.pool],
    );
    this.standing.usage = usage;
  }

  /** The first evidence stands, since later changes would blur what the ledger knew then. */
  async putOnHold(evidence: string, seen?: string): Promise<void> {
    if (this.standing.hold && seen === undefined) return;
    const { hold = { evidence, used: await this.used() } } = this.standing;
    await this.storeHold(seen === undefined ? hold : { ...hold, seen });
  }

  async storeHold(hold: Hold | undefined): Promise<void> {
    await this.query(
      'UPDATE markline_pools SET hold = ? WHERE id = ?',
      hold ? JSON.stringify(hold) : null,
      this.pool,
    );
    this.standing.hold = hold;
  }

  /** Last in a transaction, so that the shard is locked briefly and never ahead of a code. */
  async close(): Promise<void> {
    const changes = [...this.changes].filter(([, change]) => Object.values(change).some(Boolean));
    if (changes.length === 0) return;
    await this.addTo('markline_counts', { pool: this.pool }, sum(this.changes.values()));
    for (const [batch, change] of changes)
      if (batch !== NO_BATCH) await this.addTo('markline_batch_counts', { pool: this.pool, batch }, change);
  }

  private count(before: StoredCode, after: StoredCode): void {
    const change = this.changeIn(before.batch);
    change[before.state]--;
    change[after.state]++;
    change.verified += Number(isVerified(after)) - Number(isVerified(before));
  }

  private async addTo(table: string, key: Record<string, number>, change: Counts): Promise<void> {
    const values = [...Object.values(key), SHARD, ...COUNTED.map((state) => change[state])];
    const sums = COUNTED.map((state) => `${state} = ${table}.${state} + excluded.${state}`);
    await this.query(
      `INSERT INTO ${table} VALUES (${values.map(() => '?').join()})
        ON CONFLICT (${Object.keys(key).join()}, shard) DO UPDATE SET ${sums.join()}`,
      ...values,
    );
  }

  private async having(
    column: 'code' | 'seq',
    values: readonly string[] | readonly number[],
  ): Promise<StoredCode[]> {
    if (values.length === 0) return [];
    // With an ORDER BY, PostgreSQL would walk the whole index for its order.
    const rows = await this.query(
      `SELECT ${COLUMNS} FROM markline_codes ${column === 'code' ? this.dialect.through(BY_CODE) : ''}
        WHERE pool = ? AND ${column} ${this.dialect.inList} AND seq + 0 <= ? ${this.lock}`,
      ...[this.pool, values, this.standing.mark],
    );
    return rows.map(toCode).sort(inPoolOrder);
  }
}

function sum(parts: Iterable<Row>): Counts {
  const counts = noCounts();
  for (const part of parts) for (const state of COUNTED) counts[state] += Number(part[state]);
  return counts;
}

/** Runs work on a pool in one transaction. */
export type Transact = <Result>(work: (books: Books) => Promise<Result>) => Promise<Result>;
