/** What is checked of a job before it is stored. */
import * as v from 'valibot';
import type { CheckedInput } from '../../actions/action';
import { isPlainObject, show } from '../../actions/check';
import { wholeNumber } from '../../actions/fields';
import { hasCode, invalidInput, notSent } from '../../errors';
import { toError } from '../../errors/to-error';
import type { Findings, PrintSource } from '../../family/spooling';
import { hasTemplate } from '../../labels/job';
import { templateFields } from '../../labels/preview';
import { withTemplateRead } from '../../labels/template-file';
import type { Codes, Sample } from '../codes';
import { MAX_COUNT } from '../limits';
import { onUnknownField } from '../options';
import { checkForAll, drawFor, type Picture } from '../printers';
import { withCode } from '../printing/copies';
import type { PrintQueue } from '../queue';
import type { Job, Terms } from '../store/jobs';
import { decodeSource, encodeSource, fingerprintOf, type StoredSource, wordsOf } from '../store/sources';
import { optionalName } from './fields';

export const fields = {
  data: v.optional(v.unknown()),
  count: v.optional(wholeNumber(1, MAX_COUNT), 1),
  key: optionalName,
  batch: optionalName,
  codeBatch: optionalName,
  onUnknown: v.optional(onUnknownField),
  ...templateFields,
};

export type Input = CheckedInput<typeof fields>;

export interface Order extends Pick<Job, 'key' | 'fingerprint' | 'batch'>, StoredSource {
  readonly words: string;
  /** A refusal counts only for a new key: a repeated one gives its job, whatever has changed since. */
  readonly terms: Terms | Error;
}

const CODE_PLACE = /\{\{\s*code\s*(?::\s*[gG][sS]1\s*)?\}\}/;
/** For a pool that is still empty. The last is there so that a fault is told for the plainest. */
const STAND_INS = ['(01)04006381333931(21)1', '400638133393', '1'];

/** A file may be in UTF-16, and a place in a comment prints nothing. */
function hasPlace(place: RegExp, text: unknown): text is string | Buffer {
  const plain = Buffer.isBuffer(text) ? text.toString('latin1').replaceAll('\0', '') : text;
  return typeof plain === 'string' && plain.includes('{{') && place.test(plain.replace(/\^FX[^^~]*/gi, ''));
}

/** Label data with a place for the code is its own template. */
async function sourceOf(queue: PrintQueue, input: Input): Promise<PrintSource & { isSerial: boolean }> {
  const { data, template } = await withTemplateRead(input);
  if (hasTemplate(template)) {
    const isSerial = queue.codes !== undefined && hasPlace(CODE_PLACE, template);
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
  if (!hasPlace(new RegExp(CODE_PLACE, 'i'), data)) return { data, isSerial: false };
  if (!queue.codes) throw invalidInput('data has {{code}}, but the queue has no pool to fill it from.');
  if (hasPlace(CODE_PLACE, data)) return { template: data, isSerial: true };
  throw invalidInput('data has a misspelt place for the code. Write {{code}}.');
}

/** Tries the pool's next code, or if it has none, one stand-in after the other. */
function withSample<Result>(
  source: PrintSource,
  { code }: Sample,
  attempt: (filled: PrintSource) => Promise<Result>,
): Promise<Result> {
  const [first = '', ...others] = code === undefined ? STAND_INS : [code];
  const fill = (sample: string): Promise<Result> => attempt(withCode(source, sample));
  return others.reduce((last, sample) => last.catch(() => fill(sample)), fill(first));
}

async function checkSerial(queue: PrintQueue, source: PrintSource, sample: Sample): Promise<Findings> {
  const findings = await withSample(source, sample, (filled) =>
    checkForAll(queue.printers(), filled, queue.desk.signal),
  );
  if (findings.labels === null)
    throw invalidInput(
      'how many labels the template prints cannot be told, so a code could exist twice. After ^XF, add ^PQ1.',
    );
  if (findings.labels <= 1) return findings;
  throw invalidInput(
    `the template prints ${findings.labels} labels, so each code could exist twice. Make it print one, and set count.`,
  );
}

/** Checks the jobs that arrive together. */
export class Examiner {
  private readonly samples = new Map<string, Promise<Sample>>();
  private outage?: Promise<never>;

  constructor(private readonly queue: PrintQueue) {}

  async order(input: Input): Promise<Order> {
    const { count, key = null, batch, codeBatch } = input;
    const { isSerial, ...given } = await sourceOf(this.queue, input);
    const stored = encodeSource(given);
    // What is checked is what will be read back.
    const source = decodeSource(stored);
    const terms = await this.termsOf(source, isSerial, input).catch((error: unknown) => {
      if (key === null) throw error;
      return toError(error);
    });
    return {
      ...{ key, batch: batch ?? null, terms, words: wordsOf(source.data ?? source.template), ...stored },
      fingerprint: key === null ? null : fingerprintOf(stored, [count, batch, codeBatch]),
    };
  }

  /** The first label of an order that has passed. */
  async draw(order: StoredSource, { language, pool }: Terms, input: Input, dpi: number): Promise<Picture> {
    const { queue } = this;
    const draw = (source: PrintSource): Promise<Picture> =>
      drawFor(queue.printers(), language, source, dpi, queue.desk.signal);
    if (pool === undefined || !queue.codes) return draw(decodeSource(order));
    const isSimulated = queue.printers().some(({ simulated }) => simulated);
    return withSample(decodeSource(order), await this.sample(queue.codes, isSimulated, input), draw);
  }

  private async termsOf(source: PrintSource, isSerial: boolean, input: Input): Promise<Terms> {
    const { queue } = this;
    const printers = queue.printers();
    const isForReal = !printers.some(({ simulated }) => simulated);
    const sample = isSerial && queue.codes ? await this.sample(queue.codes, !isForReal, input) : undefined;
    const { language, labels, goesAlone } = await (sample
      ? checkSerial(queue, source, sample)
      : checkForAll(printers, source, queue.desk.signal));
    const size = labels ?? 1;
    if (size === 0) throw invalidInput('data prints no label. Send set-up data through a print node.');
    if (size * input.count > MAX_COUNT)
      throw invalidInput(`the job has ${size * input.count} labels, and the limit is ${MAX_COUNT}.`);
    const pausesOnUnknown = (input.onUnknown ?? queue.settings.onUnknown) === 'pause';
    return {
      language,
      size,
      goesAlone,
      isForReal,
      pausesOnUnknown,
      pool: sample?.pool,
      codeBatch: sample?.codeBatch,
    };
  }

  /** A failure is kept too, or a ledger that is away would make each job wait for it in turn. */
  private sample(codes: Codes, isSimulated: boolean, { batch, codeBatch }: Input): Promise<Sample> {
    const kind = JSON.stringify([batch, codeBatch]);
    const sample =
      this.samples.get(kind) ??
      this.outage ??
      codes.sample(isSimulated, batch, codeBatch).catch((error: unknown) => {
        if (hasCode(error, 'INVALID_INPUT')) throw error;
        // Nothing of this job was stored, whatever has become of the pool's own transaction.
        return (this.outage = Promise.reject(
          hasCode(error, 'NOT_SENT') ? error : notSent("the pool's ledger did not answer"),
        ));
      });
    this.samples.set(kind, sample);
    return sample;
  }
}
