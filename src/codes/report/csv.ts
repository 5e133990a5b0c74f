import { csvRow } from '../csv';
import type { BatchReport } from './model';
import { sumsOf } from './sums';

/** With `code` and `state` among them, an import knows it for the ledger's own, and refuses it. */
const COLUMNS = [
  'section',
  'state',
  'count',
  'code',
  'time',
  'until',
  'station',
  'grade',
  'device',
  'job',
  'reason',
] as const;

const row = (cells: Partial<Record<(typeof COLUMNS)[number], string | null>>): string =>
  csvRow(COLUMNS.map((column) => cells[column]));

/** One table, so that a spreadsheet can filter it by `section`. */
export function* reportCsv(report: BatchReport): Generator<string> {
  const { pool, batch, time, hold, test, testUntil, omitted } = report;
  yield csvRow(COLUMNS);
  for (const [state, reason] of Object.entries({
    pool,
    batch: batch ?? 'all',
    hold,
    test: test && 'a test ledger',
    testUntil,
  }))
    if (reason !== undefined) yield row({ section: 'report', state, time, reason });
  for (const { subject, parts, total } of sumsOf(report)) {
    for (const { name, count } of parts) yield row({ section: subject, state: name, count: String(count) });
    yield row({ section: 'total', state: total.name, count: String(total.count) });
  }
  for (const { subject, cause, ...rest } of report.exceptions)
    yield row({ ...rest, section: subject === 'read' ? 'rejected read' : 'unverified code', state: cause });
  for (const { station, from, to } of report.gaps)
    yield row({ section: 'gap', station, time: from, until: to });
  if (omitted > 0) yield row({ section: 'not listed', count: String(omitted) });
}
