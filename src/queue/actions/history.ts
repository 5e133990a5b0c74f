/** Looking at one job. */
import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { choice, flag } from '../../actions/fields';
import { invalidInput } from '../../errors';
import type { PrintSource } from '../../family/spooling';
import { dpiField } from '../../labels/preview';
import { drawFor } from '../printers';
import { withCode } from '../printing/copies';
import type { PrintQueue } from '../queue';
import type { Label } from '../store/labels';
import type { Sheet } from '../store/sheet';
import { decodeSource, loadSource } from '../store/sources';
import { type JobView, jobView, type LabelView, labelView } from '../views';
import { JOB_RESULT } from './control';
import { namedLabels } from './decisions';
import { findJob, idField, limitField, whichJob, whichLabels } from './fields';

export function lookAt<Result>(
  queue: PrintQueue,
  work: (sheet: Sheet) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  return queue.desk.run(() => queue.store.look(work), signal);
}

export const historyActions = {
  get: defineAction(
    {
      summary: 'A job, by its id or key; withData adds its data and its template',
      fields: { ...whichJob, withData: v.optional(flag, false) },
      textField: 'id',
      example: { id: '17' },
      returns: JOB_RESULT,
    },
    (queue: PrintQueue, { withData, ...which }, { signal }): Promise<JobView & PrintSource> => {
      const get = async (sheet: Sheet): Promise<JobView & PrintSource> => {
        const job = await findJob(sheet, which);
        return { ...jobView(job), ...(withData && decodeSource(await loadSource(sheet, job.id))) };
      };
      return lookAt(queue, get, signal);
    },
  ),

  labels: defineAction(
    {
      summary: "A job's labels that were sent, each with its code, printer, times, evidence and report",
      fields: {
        ...whichJob,
        code: whichLabels.code,
        outcome: v.optional(choice(['printed', 'failed', 'unknown', 'cancelled'])),
        limit: limitField,
        cursor: idField,
      },
      textField: 'id',
      example: { id: '17', outcome: 'unknown' },
      returns: '{labels: [{number, state, code, printer, sent, ended, evidence, problem, report}], cursor}',
    },
    (queue: PrintQueue, { outcome, limit, cursor = 0, ...which }, { signal }) => {
      const inJob = (sheet: Sheet, job: number): Promise<Label[]> => {
        if (outcome !== undefined && outcome !== 'printed')
          return sheet.unprinted(job, outcome, limit + 1, ['AND n > ?', cursor]);
        const only = outcome ? "AND state = 'printed'" : '';
        return sheet.labelsWhere(
          undefined,
          `job = ? AND n > ? ${only} ORDER BY n LIMIT ?`,
          job,
          cursor,
          limit + 1,
        );
      };
      const page = async (sheet: Sheet): Promise<{ labels: LabelView[]; cursor: string | null }> => {
        const job = await findJob(sheet, which);
        const found = (await namedLabels(sheet, job, which)) ?? (await inJob(sheet, job.id));
        const labels = found.slice(0, limit).map((label) => labelView(label, job));
        return { labels, cursor: found.length > limit ? String(labels.at(-1)?.number) : null };
      };
      return lookAt(queue, page, signal);
    },
  ),

  preview: defineAction(
    {
      summary: 'Draw a label again, from the values, the code and the template that it was printed with',
      fields: { ...whichJob, code: whichLabels.code, number: whichLabels.number, dpi: dpiField },
      textField: 'id',
      example: { id: '17', number: 1 },
      returns: '{image, svg, width, height, …}, or for a receipt {image, png}',
    },
    async (queue: PrintQueue, { dpi, ...which }, { signal }): Promise<object> => {
      const load = async (sheet: Sheet): Promise<{ source: PrintSource; language: string }> => {
        const job = await findJob(sheet, which);
        const named = which.code === undefined ? { number: which.number ?? 1 } : which;
        const [label] = job.terms.pool === undefined ? [] : ((await namedLabels(sheet, job, named)) ?? []);
        if (label?.code === null) throw invalidInput(`label ${label.n} of job ${job.id} has no code yet.`);
        const source = withCode(decodeSource(await loadSource(sheet, job.id)), label?.code ?? null);
        return { source, language: job.terms.language };
      };
      const { source, language } = await lookAt(queue, load, signal);
      return drawFor(queue.printers(), language, source, dpi, queue.desk.signal);
    },
  ),
};
