/** Reads a batch's report from one moment of the ledger, counting its codes one by one. */
import type { Row } from '../../store/database';
import { type CodeState, CODE_STATES, latestOf, noCounts, type Counts, SEEN, totalOf } from '../states';
import type { Books, Span, StoredCode } from '../store/books';
import { NO_CODE, toRead } from '../store/reads';
import { withHistory } from '../store/records';
import { RECORDED, type RecordedVerdict, type Reject, REJECTS } from '../verdicts';
import type { BatchReport, Exception, Gap } from './model';

const PAGE = 1000;
const iso = (ms: unknown): string => new Date(Number(ms)).toISOString();

class Gathering {
  constructor(
    private readonly books: Books,
    private readonly batch: number | undefined,
    private readonly spans: readonly Span[],
    private readonly limit: number,
    private readonly checkpoint: () => void,
  ) {}

  async countCodes(): Promise<Counts & { notPassed: number; notObserved: number }> {
    const printedAnd = (seen: number): string => `state = 'printed' AND seen = ${seen}`;
    const tests = {
      ...Object.fromEntries(CODE_STATES.map((state) => [state, `state = '${state}'`])),
      verified: printedAnd(SEEN.passed),
      notPassed: printedAnd(SEEN.rejected),
      notObserved: printedAnd(SEEN.never),
    };
    const sums = Object.entries(tests).map(([name, test]) => `count(*) FILTER (WHERE ${test}) AS "${name}"`);
    const rows = await this.perSpan(`SELECT ${sums.join()} FROM markline_codes`);
    const total = (name: string): number => rows.reduce((sum, row) => sum + Number(row[name]), 0);
    const counts = { ...noCounts(), notPassed: 0, notObserved: 0 };
    return Object.assign(counts, Object.fromEntries(Object.keys(tests).map((name) => [name, total(name)])));
  }

  async countReads(): Promise<Record<RecordedVerdict, number>> {
    const { query, dialect, pool } = this.books;
    const counts = {
      good: 0,
      repeat: 0,
      duplicate: 0,
      foreign: 0,
      unreleased: 0,
      voided: 0,
      lowGrade: 0,
      noRead: 0,
      unchecked: 0,
      sameRead: 0,
    };
    for (const verdict of RECORDED) {
      const [row] = await query(
        `SELECT count(*) AS n FROM markline_reads ${dialect.through('markline_reads_by_verdict')}
          WHERE pool = ? AND verdict = ? AND batch BETWEEN ? AND ?`,
        ...[pool, verdict, this.batch ?? 0, this.batch ?? Number.MAX_SAFE_INTEGER],
      );
      counts[verdict] = Number(row?.n);
    }
    return counts;
  }

  async listReads(cause: Reject): Promise<Exception[]> {
    const { books } = this;
    const listed: Exception[] = [];
    for (let after = [this.batch ?? 0, 0]; listed.length < this.limit;) {
      this.checkpoint();
      const rows = await books.query(
        `SELECT * FROM markline_reads ${books.dialect.through('markline_reads_by_verdict')}
          WHERE pool = ? AND verdict = ? AND (batch, id) > (?, ?) AND batch <= ? ORDER BY batch, id LIMIT ?`,
        ...[
          books.pool,
          cause,
          ...after,
          this.batch ?? Number.MAX_SAFE_INTEGER,
          Math.min(PAGE, this.limit - listed.length),
        ],
      );
      const reads = rows.map(toRead);
      const codes = await books.at(reads.flatMap(({ seq }) => (seq === NO_CODE ? [] : seq)));
      const codeAt = new Map(codes.map(({ seq, code }) => [seq, code]));
      for (const { seq, text, time, station, grade, reason } of reads)
        listed.push({
          subject: 'read',
          cause,
          code: text ?? codeAt.get(seq) ?? null,
          time: iso(time),
          station,
          grade,
          reason,
        });
      if (rows.length < PAGE) break;
      after = [Number(rows.at(-1)?.batch), Number(rows.at(-1)?.id)];
    }
    return listed;
  }

  async listCodes(cause: CodeState | 'notObserved', count: number): Promise<Exception[]> {
    const wanted = Math.min(count, this.limit);
    const listed: Exception[] = [];
    for (const { from: start, to } of this.spans) {
      for (let from = start; from <= to && listed.length < wanted;) {
        this.checkpoint();
        const codes = await this.nextCodes({ from, to }, cause, Math.min(PAGE, wanted - listed.length));
        for (const record of await withHistory(this.books, codes)) {
          const { time = null, device, job, reason = null } = latestOf(record);
          listed.push({ subject: 'code', cause, code: record.code, time, device, job, reason });
        }
        from = (codes.at(-1)?.seq ?? to) + 1;
      }
    }
    return listed;
  }

  /** Those between a batch's first claim and its last change or read. */
  async listGaps(): Promise<{ gaps: Gap[]; count: number }> {
    const { query, pool } = this.books;
    if ((await query('SELECT 1 FROM markline_gaps WHERE pool = ? LIMIT 1', pool)).length === 0)
      return { gaps: [], count: 0 };
    const { from, to } = await this.period();
    const overlapping = 'FROM markline_gaps WHERE pool = ? AND began <= ? AND coalesce(ended, ?) >= ?';
    const values = [pool, to, Number.MAX_SAFE_INTEGER, from];
    const [total] = await query(`SELECT count(*) AS n ${overlapping}`, ...values);
    const rows = await query(`SELECT * ${overlapping} ORDER BY began LIMIT ?`, ...values, this.limit);
    const gaps = rows.map(({ station, began, ended }) => ({
      station: String(station),
      from: iso(began),
      to: ended === null ? null : iso(ended),
    }));
    return { gaps, count: Number(total?.n) };
  }

  private async period(): Promise<Span> {
    if (this.batch === undefined) return { from: 0, to: Number.MAX_SAFE_INTEGER };
    const { dialect } = this.books;
    const times = 'SELECT min(time + 0) AS first, max(time + 0) AS last FROM';
    const rows = [
      ...(await this.perSpan(`${times} markline_history ${dialect.through('markline_history_by_code')}`)),
      ...(await this.perSpan(`${times} markline_reads ${dialect.through('markline_reads_by_code')}`)),
    ];
    return {
      from: rows.reduce(
        (least, { first }) => Math.min(least, Number(first ?? least)),
        Number.MAX_SAFE_INTEGER,
      ),
      to: rows.reduce((most, { last }) => Math.max(most, Number(last ?? 0)), 0),
    };
  }

  private async nextCodes(
    span: Span,
    cause: CodeState | 'notObserved',
    limit: number,
  ): Promise<StoredCode[]> {
    const { books } = this;
    if (cause !== 'notObserved') return books.inSpan(span, limit, cause);
    const rows = await books.query(
      `SELECT seq FROM markline_codes WHERE pool = ? AND seq BETWEEN ? AND ? AND state || '' = 'printed'
        AND seen = ${SEEN.never} ORDER BY seq LIMIT ?`,
      ...[books.pool, span.from, span.to, limit],
    );
    return books.at(rows.map(({ seq }) => Number(seq)));
  }

  private async perSpan(select: string): Promise<Row[]> {
    const rows: Row[] = [];
    for (const { from, to } of this.spans) {
      this.checkpoint();
      rows.push(
        ...(await this.books.query(
          `${select} WHERE pool = ? AND seq BETWEEN ? AND ?`,
          this.books.pool,
          from,
          to,
        )),
      );
    }
    return rows;
  }
}

export interface ReportRequest {
  readonly pool: string;
  readonly batch?: string;
  /** How many exceptions of each cause are listed. */
  readonly limit: number;
  /** Called between steps. It throws to end the work. */
  readonly checkpoint: () => void;
}

export async function gatherReport(books: Books, request: ReportRequest): Promise<BatchReport> {
  const batch = await books.selectBatch(request.batch);
  const gathering = new Gathering(
    books,
    batch,
    await books.spansOf(batch),
    request.limit,
    request.checkpoint,
  );
  const codes = await gathering.countCodes();
  const { good: passed, repeat: repeats, ...rejected } = await gathering.countReads();
  const rejects = REJECTS.reduce((sum, cause) => sum + rejected[cause], 0);
  const reads = passed + repeats + rejects;
  // On a line without a reader every printed code would be an exception.
  const causes = ['unknown', 'claimed', 'voided', ...(reads > 0 ? (['notObserved'] as const) : [])] as const;
  const lists: Exception[][] = [];
  for (const cause of REJECTS) if (rejected[cause] > 0) lists.push(await gathering.listReads(cause));
  for (const cause of causes) lists.push(await gathering.listCodes(cause, codes[cause]));
  const exceptions = lists.flat();
  const { gaps, count } = await gathering.listGaps();
  const { hold, usage } = books.standing;
  const [pool] = await books.query('SELECT test_until FROM markline_pools WHERE id = ?', books.pool);
  return {
    pool: request.pool,
    batch: batch === undefined ? null : (request.batch ?? null),
    time: iso(books.time),
    ...(hold && { hold: hold.evidence }),
    ...((usage === 'test' || usage === 'rehearsal') && { test: true }),
    ...(pool?.test_until != null && { testUntil: iso(Number(pool.test_until)) }),
    ...{ imported: totalOf(codes), ...codes, reads, passed, repeats, rejected, exceptions, gaps },
    omitted:
      causes.reduce((sum, cause) => sum + codes[cause], rejects + count) - exceptions.length - gaps.length,
  };
}
