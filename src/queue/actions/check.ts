import { defineAction } from '../../actions/action';
import { dpiField } from '../../labels/preview';
import { MAX_AT_ONCE } from '../limits';
import type { Picture } from '../printers';
import type { PrintQueue } from '../queue';
import type { Terms } from '../store/jobs';
import { keyTaken } from './add';
import { Examiner, fields } from './examine';
import { jobsWithKeys } from './fields';
import { unendedJobs } from './overview';

export interface Checked extends Picture {
  /** The labels that `add` would print. */
  total: number;
  /** The job that has its key already. */
  repeats?: string;
  /** Why the queue would stop at it. */
  warning?: string;
}

/** A job may be added ahead of its codes, so this refuses nothing. */
async function warningOf(
  queue: PrintQueue,
  { pool, codeBatch }: Terms,
  count: number,
): Promise<string | undefined> {
  if (pool === undefined || !queue.codes) return undefined;
  const ahead = await queue.store.look((sheet) => unendedJobs(sheet, MAX_AT_ONCE));
  const promised = ahead
    .filter(({ terms }) => terms.pool === pool && (codeBatch === undefined || terms.codeBatch === codeBatch))
    .reduce((sum, { waiting }) => sum + waiting, 0);
  const { free, hold } = await queue.codes.stock(codeBatch);
  if (hold) return 'The pool is on hold, so the queue would stop at this job.';
  if (free - promised >= count) return undefined;
  return `Free codes left for it: ${Math.max(0, free - promised)}. The queue would stop there until more are imported.`;
}

export const check = defineAction(
  {
    summary: 'Check a job as add does and draw its first label, but store and print nothing',
    fields: { ...fields, dpi: dpiField },
    textField: 'data',
    example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ', count: 2 },
    returns: '{total, image, repeats?, warning?, …}',
  },
  (queue: PrintQueue, { dpi, ...input }, { signal }): Promise<Checked> => {
    const examine = async (): Promise<Checked> => {
      const examiner = new Examiner(queue);
      const order = await examiner.order(input);
      const { key, terms } = order;
      const [first] = key === null ? [] : await queue.store.look((sheet) => jobsWithKeys(sheet, [key]));
      if (first && first.fingerprint !== order.fingerprint) throw keyTaken(first);
      if (terms instanceof Error) throw terms;
      const picture = await examiner.draw(order, terms, input, dpi);
      if (first) return { ...picture, total: 0, repeats: String(first.id) };
      const warning = await warningOf(queue, terms, input.count);
      return { ...picture, total: terms.size * input.count, ...(warning && { warning }) };
    };
    return queue.desk.run(examine, signal);
  },
);
