/** What a person at the line asks: how it stands, what is to come, and what must be decided. */
import { defineAction } from '../../actions/action';
import type { PrintQueue } from '../queue';
import type { QueueStatus } from '../status';
import type { Job } from '../store/jobs';
import type { Label } from '../store/labels';
import { sendingOf } from '../store/sessions';
import type { Sheet } from '../store/sheet';
import { jobView, type LabelView, labelView } from '../views';
import { limitField } from './fields';
import { lookAt } from './history';

export interface Activity extends Pick<QueueStatus, 'reason'> {
  state: 'idle' | 'printing' | 'paused' | 'stopped' | 'unknown';
}

/** That labels wait does not show that any is printed. */
async function activityOf(queue: PrintQueue, sheet: Sheet, status: QueueStatus): Promise<Activity> {
  const { paused, reason, waiting, printers } = status;
  if (paused || reason !== null) return { state: paused ? 'paused' : 'stopped', reason };
  if (waiting === 0) return { state: 'idle', reason };
  if ((await sheet.dueJobs(1)).length > 0) {
    const isReady = printers.some(({ state }) => state === 'ready');
    return isReady
      ? { state: 'printing', reason }
      : { state: 'unknown', reason: 'no printer has answered yet' };
  }
  const sent = await sendingOf(sheet);
  if (sent.length === 0) return { state: 'paused', reason: 'each of its jobs is paused' };
  const stuck = sent.flatMap((label) => {
    const station = queue.stationOf(label);
    return station?.obstacle === undefined ? [] : `${station.printer.client.name}: ${station.obstacle}`;
  });
  if (stuck.length < sent.length) return { state: 'printing', reason };
  return { state: 'stopped', reason: `labels are stuck in ${[...new Set(stuck)].join('; ')}` };
}

/** Up to `limit` that have begun, and then as many that have not. */
export async function unendedJobs(sheet: Sheet, limit: number): Promise<Job[]> {
  const inState = (state: string): Promise<Job[]> =>
    sheet.jobsWhere('markline_jobs_by_state', 'state = ? ORDER BY id LIMIT ?', state, limit);
  return [...new Set([...(await inState('printing')), ...(await inState('waiting'))])];
}

/** An unknown label is on no product while a printer holds it, and a reprint would then make two. */
function cautionFor(queue: PrintQueue, label: Label): string | null {
  const station = queue.stationOf(label);
  if (label.state !== 'unknown' || (station?.isKnown && station.obstacle === undefined)) return null;
  const fault = station?.obstacle === undefined ? '' : ` (${station.obstacle})`;
  return `It may still be in ${label.printer ?? 'the printer'}${fault}, and come out later. Let that finish first, or empty it.`;
}

type Undecided = LabelView & { caution: string | null };

async function findUndecided(queue: PrintQueue, sheet: Sheet, limit: number): Promise<Undecided[]> {
  const found: Undecided[] = [];
  // Waiting jobs have no outcomes yet, and there may be very many.
  for (const state of sheet.standing.attention > 0 ? ['attention', 'printing'] : []) {
    const which = 'state = ? AND undecided > 0 ORDER BY id LIMIT ?';
    for (const job of await sheet.jobsWhere('markline_jobs_by_state', which, state, limit))
      for (const outcome of ['unknown', 'failed'] as const) {
        if (found.length >= limit) return found;
        for (const label of await sheet.unprinted(job.id, outcome, limit - found.length, [
          'AND reprint IS NULL',
        ]))
          found.push({ ...labelView(label, job), caution: cautionFor(queue, label) });
      }
  }
  return found;
}

export const overviewActions = {
  status: defineAction(
    {
      summary: 'Whether it prints, what waits, what needs attention, and how each printer stands',
      fields: {},
      returns: '{state, waiting, attention, paused, reason, printers: [{name, state, reason}]}',
    },
    (queue: PrintQueue, _input, { signal }): Promise<QueueStatus & Activity> => {
      const look = async (sheet: Sheet): Promise<QueueStatus & Activity> => {
        const status = queue.statusAt(sheet.standing);
        return { ...status, ...(await activityOf(queue, sheet, status)) };
      };
      return lookAt(queue, look, signal);
    },
  ),

  backlog: defineAction(
    {
      summary:
        'The jobs that have labels left, oldest first; beyond the limit, those that have begun are kept',
      fields: { limit: limitField },
      example: { limit: 20 },
      returns: '{jobs: [], more}',
    },
    async (queue: PrintQueue, { limit }, { signal }) => {
      const found = await lookAt(queue, (sheet) => unendedJobs(sheet, limit + 1), signal);
      const jobs = found.slice(0, limit).sort((one, other) => one.id - other.id);
      return { jobs: jobs.map(jobView), more: found.length > limit };
    },
  ),

  attention: defineAction(
    {
      summary:
        'The failed and unknown labels that nobody has decided on; resolve and reprint take each as it is',
      fields: { limit: limitField },
      example: { limit: 20 },
      returns: '{labels: [{id, key, number, state, code, printer, problem, caution, …}], more}',
    },
    async (queue: PrintQueue, { limit }, { signal }) => {
      const found = await lookAt(queue, (sheet) => findUndecided(queue, sheet, limit + 1), signal);
      return { labels: found.slice(0, limit), more: found.length > limit };
    },
  ),
};
