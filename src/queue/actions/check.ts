import { defineAction } from '../../actions/action';
import { dpiField } from '../../labels/preview';
import type { Picture } from '../printers';
import type { PrintQueue } from '../queue';
import { keyTaken } from './add';
import { Examiner, fields } from './examine';
import { jobsWithKeys } from './fields';

export interface Checked extends Picture {
  /** The labels that `add` would print. */
  total: number;
  /** The job that has its key already. */
  repeats?: string;
}

export const check = defineAction(
  {
    summary: 'Check a job as add does and draw its first label, but store and print nothing',
    fields: { ...fields, dpi: dpiField },
    textField: 'data',
    example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ', count: 2 },
    returns: '{total, image, repeats?, …}',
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
      return {
        ...picture,
        ...(first ? { total: 0, repeats: String(first.id) } : { total: terms.size * input.count }),
      };
    };
    return queue.desk.run(examine, signal);
  },
);
