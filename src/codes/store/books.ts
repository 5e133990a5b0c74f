import { randomInt } from 'node:crypto';
import { type Circumstances, CODE_STATES, type CodeState, type Counts, noCounts, toState } from '../states';
import { type Dialect, type Query, type Row, textAt } from '../../store/database';

export interface StoredCode {
  readonly seq: number;
  readonly code: string;
  readonly state: CodeState;
  /** The feeder that holds it while it is claimed. */
  readonly feeder: string | null;
}

const SHARD = randomInt(64);

function toCode(row: Row): StoredCode {
  return {
    seq: Number(row.seq),
    code: String(row.code),
    state: toState(row.state),
    feeder: textAt(row, 'feeder'),
  };
}

/** One pool within one transaction. Every change of state goes through here, into history and counts. */
export class Books {
  /** What this transaction changes in the counts. */
  readonly change = noCounts();

  constructor(
    readonly query: Query,
    readonly dialect: Dialect,
    readonly pool: number,
  ) {}

  /** The codes of complete imports that meet a condition. */
  async select(condition: string, ...values: (string | number | readonly string[])[]): Promise<StoredCode[]> {
    const rows = await this.query(
      `SELECT seq, code, state, feeder FROM markline_codes WHERE pool = ?
        AND seq + 0 <= (SELECT last_seq FROM markline_pools WHERE id = ?) AND ${condition}`,
      this.pool,
      this.pool,
      ...values,
    );
    return rows.map(toCode);
  }

  /** Those of the codes that exist, locked for a change. */
  async find(codes: readonly string[]): Promise<StoredCode[]> {
    const { inList, lock } = this.dialect;
    return codes.length === 0 ? [] : this.select(`code ${inList} ORDER BY code ${lock}`, codes);
  }

  /** Claims the oldest free codes: `count`, or as many as there are. */
  async claim(count: number, circumstances: Circumstances, feeder: string | null = null): Promise<string[]> {
    if (count <= 0) return [];
    const found = await this.select(
      `state = 'free' ORDER BY seq LIMIT ? ${this.dialect.lockUnlocked}`,
      count,
    );
    await this.move(found, 'claimed', circumstances, feeder);
    return found.map(({ code }) => code);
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
      ...[Date.now(), device, job, reason, pool, seqs],
    );
    for (const code of codes) this.change[code.state]--;
    this.change[state] += codes.length;
  }

  async counts(): Promise<Counts> {
    const counts = { ...this.change };
    for (const row of await this.query('SELECT * FROM markline_counts WHERE pool = ?', this.pool)) {
      for (const state of CODE_STATES) counts[state] += Number(row[state]);
    }
    return counts;
  }

  /** Last in a transaction, so that the shard is locked briefly and never ahead of a code. */
  async close(): Promise<void> {
    const amounts = CODE_STATES.map((state) => this.change[state]);
    if (amounts.every((amount) => amount === 0)) return;
    const sums = CODE_STATES.map((state) => `${state} = markline_counts.${state} + excluded.${state}`);
    await this.query(
      `INSERT INTO markline_counts VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (pool, shard) DO UPDATE SET ${sums.join()}`,
      ...[this.pool, SHARD, ...amounts],
    );
  }
}

/** Runs work on a pool in one transaction. */
export type Transact = <Result>(work: (books: Books) => Promise<Result>) => Promise<Result>;
