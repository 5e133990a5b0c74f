import * as v from 'valibot';
import { type CheckedInput, defineAction } from '../../actions/action';
import { isPlainObject, show } from '../../actions/check';
import { wholeNumber } from '../../actions/fields';
import { hasCode, invalidInput, notSent, quote } from '../../errors';
import { toError } from '../../errors/to-error';
import type { Findings, PrintSource } from '../../family/spooling';
import { hasTemplate } from '../../labels/job';
import { templateFields } from '../../labels/preview';
import { withTemplateRead } from '../../labels/template-file';
import { giveWay } from '../../link/slices';
import type { Sample } from '../codes';
import type { Request } from '../desk';
import { MAX_COUNT, MAX_WAITING_LABELS, ROOM_FOR_OUTCOMES } from '../limits';
import { onUnknownField } from '../options';
import { checkForAll } from '../printers';
import { withCode } from '../printing/copies';
import type { PrintQueue } from '../queue';
import { type Job, type JobState, stateOf } from '../store/jobs';
import type { Sheet } from '../store/sheet';
import {
  decodeSource,
  encodeSource,
  fingerprintOf,
  putSources,
  type StoredSource,
  wordsOf,
} from '../store/sources';
import { jobsWithKeys, optionalName } from './fields';

const fields = {
  data: v.optional(v.unknown()),
  count: v.optional(wholeNumber(1, MAX_COUNT), 1),
  key: optionalName,
  batch: optionalName,
  codeBatch: optionalName,
  onUnknown: v.optional(onUnknownField),
  ...templateFields,
};

type Input = CheckedInput<typeof fields>;
type Adding = Request<Input, Added>;

export interface Added {
  id: string;
  state: JobState;
  /** Its key was there already, and nothing was added. */
  repeated?: true;
}

interface Order extends Pick<Job, 'key' | 'fingerprint' | 'batch' | 'terms'>, StoredSource {
  readonly request: Adding;
  readonly words: string;
}

const CODE_PLACE = /\{\{\s*code\s*(?::\s*[gG][sS]1\s*)?\}\}/;
/** For a pool that is still empty. The last is there so that a fault is told for the plainest. */
const STAND_INS = ['(01)04006381333931(21)1', '400638133393', '1'];
const MAX_BYTES_AT_ONCE = 4 * 1024 * 1024;

/** A file may be in UTF-16. */
const hasCodePlace = (text: unknown): text is string | Buffer =>
  typeof text === 'string'
    ? CODE_PLACE.test(text)
    : Buffer.isBuffer(text) && CODE_PLACE.test(text.toString('latin1').replaceAll('\0', ''));

/** Label data with a place for the code is its own template. */
async function sourceOf(queue: PrintQueue, input: Input): Promise<PrintSource & { isSerial: boolean }> {
  const { data, template } = await withTemplateRead(input);
  if (hasTemplate(template)) {
    const isSerial = queue.codes !== undefined && hasCodePlace(template);
    if (isSerial && data !== undefined && !isPlainObject(data))
      throw invalidInput(`data must be an object with the template's fields; it is ${show(data)}.`);
    if (isSerial && isPlainObject(data) && data.code !== undefined)
      throw invalidInput(
        "data has a code, but the queue's pool fills {{code}}. Leave it out, or rename the place.",
      );
    return { data, template, isSerial };
  }
  if (data === undefined)
    throw invalidInput('data is missing. Send it as msg.payload.data, or enter a template in the node.');
  if (!hasCodePlace(data)) return { data, isSerial: false };
  if (!queue.codes) throw invalidInput('data has {{code}}, but the queue has no pool to fill it from.');
  return { template: data, isSerial: true };
}

async function checkSerial(queue: PrintQueue, source: PrintSource, { code }: Sample): Promise<Findings> {
  const attempt = (sample: string): Promise<Findings> =>
    checkForAll(queue.printers(), withCode(source, sample), queue.desk.signal);
  const [first = '', ...others] = code === undefined ? STAND_INS : [code];
  const findings = await others.reduce((last, sample) => last.catch(() => attempt(sample)), attempt(first));
  if ((findings.labels ?? 1) <= 1) return findings;
  throw invalidInput(
    `the template prints ${String(findings.labels)} labels, so each code could exist twice. Make it print one, and set count.`,
  );
}

async function examine(queue: PrintQueue, request: Adding, samples: Map<string, Sample>): Promise<Order> {
  const { count, key = null, batch, codeBatch, onUnknown = queue.settings.onUnknown } = request.input;
  const { isSerial, ...given } = await sourceOf(queue, request.input);
  const stored = encodeSource(given);
  // What is checked is what will be read back.
  const source = decodeSource(stored);
  const printers = queue.printers();
  const isForReal = !printers.some(({ simulated }) => simulated);
  const kind = JSON.stringify([batch, codeBatch]);
  const sample = isSerial
    ? (samples.get(kind) ?? (await queue.codes?.sample(!isForReal, batch, codeBatch)))
    : undefined;
  if (sample) samples.set(kind, sample);
  const { language, labels, goesAlone } = await (sample
    ? checkSerial(queue, source, sample)
    : checkForAll(printers, source, queue.desk.signal));
  if (labels === 0) throw invalidInput('data prints no label. Send set-up data through a print node.');
  const terms = { language, size: labels ?? 1, goesAlone, isForReal, pausesOnUnknown: onUnknown === 'pause' };
  return {
    ...{ request, key, batch: batch ?? null, words: wordsOf(source.data ?? source.template), ...stored },
    fingerprint: key === null ? null : fingerprintOf(stored, [count, batch, codeBatch]),
    terms: { ...terms, pool: sample?.pool, codeBatch: sample?.codeBatch },
  };
}

/** Returns what ends each request, which must wait for the commit. */
async function enter(sheet: Sheet, orders: readonly Order[], room: number): Promise<(() => void)[]> {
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
    if (first)
      return refuse(
        invalidInput(
          `key ${quote(String(key))} is that of job ${first.id}, which has other data, another template, count or batch.`,
        ),
      );
    const [labels, bytes] = [request.input.count * terms.size, 3 * (data.length + template.length)];
    if (waiting + labels > MAX_WAITING_LABELS)
      return refuse(
        notSent(`the queue is full: ${waiting} labels wait, and the limit is ${MAX_WAITING_LABELS}`),
      );
    if (bytes + ROOM_FOR_OUTCOMES > room) return refuse(notSent("the queue's disk is full"));
    [waiting, room] = [waiting + labels, room - bytes];
    const job = sheet.newJob(order, request.input.count);
    if (key !== null) known.set(key, job);
    added.push({ ...order, id: job.id });
    return (): void => request.resolve({ id: String(job.id), state: 'waiting' });
  });
  await putSources(sheet, added);
  return endings;
}

async function addAll(queue: PrintQueue, requests: readonly Adding[]): Promise<void> {
  const samples = new Map<string, Sample>();
  let [orders, bytes]: [Order[], number] = [[], 0];
  const store = async (): Promise<void> => {
    if (orders.length === 0) return;
    const room = await (await queue.store.database()).room();
    for (const end of await queue.store.write((sheet) => enter(sheet, orders, room))) end();
    [orders, bytes] = [[], 0];
  };
  /** A ledger that is away would make each serial job wait for it in turn. */
  let outage: Error | undefined;
  for (const request of requests) {
    await giveWay();
    try {
      const startedAt = performance.now();
      if (outage) throw outage;
      const order = await examine(queue, request, samples).catch((error: unknown) => {
        if (hasCode(error, 'NOT_SENT') && performance.now() - startedAt > 1000) outage = error;
        // Nothing of this job was stored, whatever has happened to the pool's own transaction.
        throw hasCode(error, 'OUTCOME_UNKNOWN') ? notSent("the pool's ledger did not answer") : error;
      });
      orders.push(order);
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
