import type { Sheet } from './sheet';
import { dropSources } from './sources';

const JOBS_AT_ONCE = 100;
const LABELS_AT_ONCE = 1000;

const DUE = 'finished IS NOT NULL AND finished < ?';

export async function hasExpired(sheet: Sheet, before: number): Promise<boolean> {
  return (await sheet.jobsWhere('markline_jobs_finished', `${DUE} LIMIT 1`, before)).length > 0;
}

/** Deletes a few of the jobs that were finished before that time, or a part of a long one. */
export async function purgeSome(sheet: Sheet, before: number): Promise<void> {
  const { query, dialect, queue } = sheet;
  const due = await sheet.jobsWhere(
    'markline_jobs_finished',
    `${DUE} ORDER BY finished LIMIT ${JOBS_AT_ONCE}`,
    before,
  );
  let labels = 0;
  const ids = due.filter(({ begun }) => (labels += begun) <= LABELS_AT_ONCE).map(({ id }) => id);
  const [first] = due;
  if (ids.length === 0 && first) {
    first.begun -= LABELS_AT_ONCE;
    await query(
      'DELETE FROM markline_labels WHERE queue = ? AND job = ? AND n > ?',
      queue,
      first.id,
      first.begun,
    );
    return;
  }
  await query(`DELETE FROM markline_labels WHERE queue = ? AND job ${dialect.inList}`, queue, ids);
  await query(`DELETE FROM markline_jobs WHERE queue = ? AND id ${dialect.inList}`, queue, ids);
  await dropSources(sheet, ids);
}
