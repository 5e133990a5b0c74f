import { defineAction } from '../../actions/action';
import type { PrintQueue } from '../queue';
import type { Sheet } from '../store/sheet';
import { type LabelView, labelView } from '../views';
import { limitField } from './fields';

async function findUndecided(sheet: Sheet, limit: number): Promise<LabelView[]> {
  const found: LabelView[] = [];
  // Waiting jobs have no outcomes yet, and there may be very many.
  for (const state of sheet.standing.attention > 0 ? ['attention', 'printing'] : []) {
    const which = 'state = ? AND undecided > 0 ORDER BY id LIMIT ?';
    for (const job of await sheet.jobsWhere('markline_jobs_by_state', which, state, limit))
      for (const outcome of ['unknown', 'failed'] as const) {
        if (found.length >= limit) return found;
        const labels = await sheet.unprinted(job.id, outcome, limit - found.length, ['AND reprint IS NULL']);
        found.push(...labels.map((label) => labelView(label, job)));
      }
  }
  return found;
}

export const attention = defineAction(
  {
    summary:
      'The failed and unknown labels that nobody has decided on; resolve and reprint take each as it is',
    fields: { limit: limitField },
    example: { limit: 20 },
    returns: '{labels: [{id, key, number, state, code, printer, problem, …}], more}',
  },
  async (queue: PrintQueue, { limit }, { signal }) => {
    const found = await queue.desk.run(
      () => queue.store.look((sheet) => findUndecided(sheet, limit + 1)),
      signal,
    );
    return { labels: found.slice(0, limit), more: found.length > limit };
  },
);
