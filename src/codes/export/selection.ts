/** Reads the codes that an export selects, a page at a time and beside the line's transactions. */
import { invalidInput, notSent } from '../../errors';
import type { CodePool } from '../pool';
import { type CodeRecord, type CodeState, latestOf } from '../states';
import type { Books, Span, StoredCode } from '../store/books';
import { withHistory } from '../store/records';

const PAGE = 1000;

export interface Selection {
  readonly state?: CodeState;
  readonly batch?: string;
  readonly job?: string;
  readonly device?: string;
  /** Of the latest change, in ms. */
  readonly since?: number;
  /** The first moment that is left out. */
  readonly until?: number;
  /** Begins behind this code. */
  readonly after?: string;
  readonly limit?: number;
}

function isSelected(record: CodeRecord, selection: Selection): boolean {
  const { state = record.state, since = -Infinity, until = Infinity } = selection;
  const latest = latestOf(record);
  const { job = latest.job, device = latest.device } = selection;
  const time = Date.parse(latest.time ?? '');
  return (
    state === record.state && job === latest.job && device === latest.device && time >= since && time < until
  );
}

/** Where the codes lie that were imported or changed in that time. */
async function spanOfTime({ query, dialect, pool }: Books, { since, until }: Selection): Promise<Span> {
  const period = [pool, since ?? 0, until ?? Number.MAX_SAFE_INTEGER];
  const rows = await query(
    `SELECT min(seq + 0) AS low, max(seq + 0) AS high FROM markline_history ${dialect.through('markline_history_by_time')}
      WHERE pool + 0 = ? AND time BETWEEN ? AND ?
      UNION ALL SELECT min(first_seq), max(last_seq) FROM markline_imports WHERE pool = ? AND time BETWEEN ? AND ?`,
    ...[...period, ...period],
  );
  return {
    from: Math.min(...rows.map(({ low }) => Number(low ?? Infinity))),
    to: Math.max(...rows.map(({ high }) => Number(high ?? 0))),
  };
}

async function spansOf(books: Books, selection: Selection): Promise<Span[]> {
  const { after, since, until } = selection;
  const batch = await books.selectBatch(selection.batch);
  const start = after === undefined ? 0 : (await books.recognise([after])).get(after)?.seq;
  if (start === undefined) throw invalidInput('after is no code of this pool.');
  const whole = { from: 0, to: books.standing.mark };
  const bounds = (since ?? until) === undefined ? whole : await spanOfTime(books, selection);
  return (await books.spansOf(batch)).map(({ from, to }) => ({
    from: Math.max(from, bounds.from, start + 1),
    to: Math.min(to, bounds.to),
  }));
}

/** The span's next codes that may be selected. */
async function candidates(
  books: Books,
  span: Span,
  { state, job, device }: Selection,
): Promise<StoredCode[]> {
  const named = job ?? device;
  if (named === undefined) return books.inSpan(span, PAGE, state);
  const rows = await books.query(
    `SELECT DISTINCT seq FROM markline_history ${books.dialect.through('markline_history_by_code')}
      WHERE pool = ? AND seq BETWEEN ? AND ? AND ${job === undefined ? 'device' : 'job'} = ? ORDER BY seq LIMIT ?`,
    ...[books.pool, span.from, span.to, named, PAGE],
  );
  return books.at(rows.map(({ seq }) => Number(seq)));
}

export async function* pagesOf(
  pool: CodePool,
  selection: Selection,
  signal?: AbortSignal,
): AsyncGenerator<CodeRecord[]> {
  let left = selection.limit ?? Infinity;
  for (const span of await pool.read((books) => spansOf(books, selection))) {
    for (let { from } = span; from <= span.to && left > 0;) {
      if (signal?.aborted) throw notSent('its sender was closed or redeployed');
      const records = await pool.read(async (books) => {
        const codes = await candidates(books, { from, to: span.to }, selection);
        from = (codes.at(-1)?.seq ?? span.to) + 1;
        return withHistory(books, codes);
      });
      const page = records.filter((record) => isSelected(record, selection)).slice(0, left);
      left -= page.length;
      if (page.length > 0) yield page;
    }
  }
}
