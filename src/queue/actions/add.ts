import { defineAction } from '../../actions/action';
import { invalidInput, notSent, quote } from '../../errors';
import { toError } from '../../errors/to-error';
import { giveWay } from '../../link/slices';
import type { Request } from '../desk';
import { MAX_WAITING_LABELS, ROOM_FOR_OUTCOMES } from '../limits';
import type { PrintQueue } from '../queue';
import { type Job, type JobState, stateOf } from '../store/jobs';
import type { Sheet } from '../store/sheet';
import { putSources } from '../store/sources';
import { Examiner, fields, type Input, type Order } from './examine';
import { jobsWithKeys } from './fields';

type Adding = Request<Input, Added>;

export interface Added {
  id: string;
  state: JobState;
  /** Its key was there already, and nothing was added. */
  repeated?: true;
}

type Entry = Order & { readonly request: Adding };

const MAX_BYTES_AT_ONCE = 4 * 1024 * 1024;

export function keyTaken({ key, id }: Job): Error {
  return invalidInput(
    `key ${quote(String(key))} is that of job ${id}, which has other data, another template, count or batch.`,
  );
}

/** Returns what ends each request, which must wait for the commit. */
async function enter(sheet: Sheet, orders: readonly Entry[], room: number): Promise<(() => void)[]> {
  const keys = orders.flatMap(({ key }) => key ?? []);
  const known = new Map(
    (keys.length > 0 ? await jobsWithKeys(sheet, keys) : []).map((job) => [job.key, job]),
  );
  const added: (Order & { id: number })[] = [];
  let { waiting } = sheet.standing;
  const endings = orders.map((order) => {
    const { request, key, fingerprint, terms, data, template = '' } = order;
    const refuse = (error: Error) => (): void => request.reject(error);
    const first = key === null ? undefined : known.get(key);
    if (first?.fingerprint === fingerprint)
      return (): void => request.resolve({ id: String(first.id), state: stateOf(first), repeated: true });
    if (first) return refuse(keyTaken(first));
    if (terms instanceof Error) return refuse(terms);
    const [labels, bytes] = [request.input.count * terms.size, 3 * (data.length + template.length)];
    if (waiting + labels > MAX_WAITING_LABELS)
      return refuse(
        notSent(`the queue is full: ${waiting} labels wait, and the limit is ${MAX_WAITING_LABELS}`),
      );
    if (bytes + ROOM_FOR_OUTCOMES > room) return refuse(notSent("the queue's disk is full"));
    [waiting, room] = [waiting + labels, room - bytes];
    const job = sheet.newJob({ ...order, terms }, request.input.count);
    if (key !== null) known.set(key, job);
    added.push({ ...order, id: job.id });
    return (): void => request.resolve({ id: String(job.id), state: 'waiting' });
  });
  await putSources(sheet, added);
  return endings;
}

async function addAll(queue: PrintQueue, requests: readonly Adding[]): Promise<void> {
  const examiner = new Examiner(queue);
  let [orders, bytes]: [Entry[], number] = [[], 0];
  const store = async (): Promise<void> => {
    if (orders.length === 0) return;
    const room = await (await queue.store.database()).room();
    for (const end of await queue.store.write((sheet) => enter(sheet, orders, room))) end();
    [orders, bytes] = [[], 0];
  };
  for (const request of requests) {
    await giveWay();
    try {
      const order = await examiner.order(request.input);
      orders.push({ ...order, request });
      bytes += order.data.length + (order.template?.length ?? 0);
    } catch (error) {
      request.reject(toError(error));
    }
    if (bytes > MAX_BYTES_AT_ONCE) await store();
  }
  await store();
}

const adders = new WeakMap<PrintQueue, (input: Input, signal?: AbortSignal) => Promise<Added>>();

export const add = defineAction(
  {
    summary: 'Check a job and store it; the answer says that it is on disk, not that it is printed',
    fields,
    textField: 'data',
    example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ', count: 2, key: 'order-4711' },
    returns: '{id, state, repeated?}',
  },
  (queue: PrintQueue, input, { signal }) => {
    const adder = adders.get(queue) ?? queue.desk.grouping((requests: Adding[]) => addAll(queue, requests));
    adders.set(queue, adder);
    return adder(input, signal);
  },
);
