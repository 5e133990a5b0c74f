import * as v from 'valibot';
import { type CheckedInput, defineAction } from '../../actions/action';
import { choice } from '../../actions/fields';
import { moment } from '../../codes/export/moment';
import { notSent } from '../../errors';
import { WITHDRAWN } from '../../link/request-queue';
import type { SqlValue } from '../../store/database';
import type { PrintQueue } from '../queue';
import { type Job, JOB_STATES } from '../store/jobs';
import type { Sheet } from '../store/sheet';
import { searchable } from '../store/sources';
import { type JobView, jobView } from '../views';
import { idField, labelsWithCode, limitField, optionalName, whichLabels } from './fields';

const fields = {
  key: optionalName,
  batch: optionalName,
  code: whichLabels.code,
  text: optionalName,
  search: optionalName,
  printer: optionalName,
  state: v.optional(choice(JOB_STATES)),
  since: v.optional(moment('start')),
  until: v.optional(moment('end')),
  limit: limitField,
  cursor: idField,
};

type Search = CheckedInput<typeof fields>;
type Condition = readonly [sql: string, ...values: SqlValue[]];

/** A search that no index serves reads this many jobs at a time, so that others get their turn. */
const SLICE = 20_000;

const asPattern = (text: string): string => `%${searchable(text).replace(/[%_!]/g, '!$&')}%`;

function conditionsOf(
  { key, batch, text, search, printer, state, since, until }: Search,
  inList: string,
  withCode: readonly number[],
): Condition[] {
  const of = (table: string, id: string): string =>
    `EXISTS (SELECT 1 FROM ${table} AS t WHERE t.queue = markline_jobs.queue AND t.${id} = markline_jobs.id AND`;
  const all: (Condition | false)[] = [
    key !== undefined && ['job_key IS NOT NULL AND job_key = ?', key],
    batch !== undefined && ['batch IS NOT NULL AND batch = ?', batch],
    state !== undefined && ['state = ?', state],
    since !== undefined && ['added >= ?', since],
    until !== undefined && ['added < ?', until],
    text !== undefined && [`${of('markline_job_data', 'id')} t.words LIKE ? ESCAPE '!')`, asPattern(text)],
    search !== undefined && [
      `(job_key = ? OR batch = ? OR id ${inList} OR ${of('markline_job_data', 'id')} t.words LIKE ? ESCAPE '!'))`,
      ...[search, search, withCode, asPattern(search)],
    ],
    printer !== undefined && [
      `${of('markline_labels', 'job')} t.printer IN (?, ?))`,
      printer,
      `${printer} (simulated)`,
    ],
  ];
  return all.filter((condition) => condition !== false);
}

function indexFor({ key, batch, state, code }: Search): string | undefined {
  if (code !== undefined) return undefined;
  if (key !== undefined) return 'markline_jobs_by_key';
  if (batch !== undefined) return 'markline_jobs_by_batch';
  return state && 'markline_jobs_by_state';
}

/** The newest matches below `before`, and where to go on if not all were looked at. */
async function findSome(
  sheet: Sheet,
  search: Search,
  searchedCode: string | undefined,
  before: number,
  limit: number,
): Promise<{ jobs: Job[]; rest?: number }> {
  const { key, batch, code, text, printer, since, until } = search;
  const withCode = searchedCode === undefined ? [] : await labelsWithCode(sheet, searchedCode);
  const conditions = conditionsOf(
    search,
    sheet.dialect.inList,
    withCode.map(({ job }) => job),
  );
  const top = Math.min(before, sheet.standing.lastJob + 1);
  const isScan =
    (key ?? batch ?? code) === undefined &&
    (text ?? search.search ?? printer ?? since ?? until) !== undefined;
  const bottom = isScan ? top - SLICE : 0;
  if (code !== undefined)
    conditions.push([
      `id ${sheet.dialect.inList}`,
      (await labelsWithCode(sheet, code)).map(({ job }) => job),
    ]);
  // A key has one job, and its index no order.
  const order = (key ?? code) === undefined ? 'ORDER BY id DESC' : '';
  const jobs = await sheet.jobsWhere(
    indexFor(search),
    `${[...conditions.map(([sql]) => sql), order ? 'id < ? AND id >= ?' : 'id + 0 < ? AND id + 0 >= ?'].join(' AND ')} ${order} LIMIT ?`,
    ...[...conditions.flatMap(([, ...values]) => values), top, bottom, limit],
  );
  const hasOlder =
    bottom > 1 && (await sheet.jobsWhere(undefined, 'id < ? ORDER BY id DESC LIMIT 1', bottom))[0];
  return { jobs: jobs.sort((one, other) => other.id - one.id), rest: hasOlder ? hasOlder.id + 1 : undefined };
}

export const list = defineAction(
  {
    summary: 'Find jobs, newest first; send the same again with the cursor of the answer for the next page',
    fields,
    textField: 'text',
    example: { state: 'attention' },
    returns: '{jobs: [], cursor}',
  },
  async (queue: PrintQueue, search, { signal }): Promise<{ jobs: JobView[]; cursor: string | null }> => {
    // In turn, so that it shows what was asked for before it.
    await queue.desk.run(() => Promise.resolve(), signal);
    // A scanner or a person may spell a code otherwise than the pool does.
    const searchedCode = search.search && ((await queue.codes?.spellingOf(search.search)) ?? search.search);
    const found: Job[] = [];
    const { limit } = search;
    for (let before: number | undefined = search.cursor ?? Infinity; before && found.length <= limit;) {
      if (signal?.aborted) throw notSent(WITHDRAWN);
      const below: number = before;
      const { jobs, rest } = await queue.store.read((sheet) =>
        findSome(sheet, search, searchedCode, below, limit + 1 - found.length),
      );
      found.push(...jobs);
      before = rest;
    }
    const jobs = found.slice(0, limit).map(jobView);
    return { jobs, cursor: found.length > limit ? (jobs.at(-1)?.id ?? null) : null };
  },
);
