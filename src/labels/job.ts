/** What a message gives a label printer, as checked bytes, and what those ask for. */
import { isList, isPlainObject, show } from '../actions/check';
import { invalidInput, quote } from '../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../link/limits';
import { fromUtf8, NOT_ASCII } from './bytes';
import { languageOf, requireLineFeeds, whyNoPrintData } from './language';
import { DEFAULT_DPI, type Print } from './model';
import { linesOf, PglReader } from './pgl/reader';
import { bytesOfData, encodeReady, type Filled, templateOf } from './template';
import { printOf } from './zpl/prints';
import { ZplReader } from './zpl/reader';

export interface LabelSource {
  /** Label data, or the template's values. */
  readonly data?: unknown;
  readonly template?: string | Buffer;
}

export type Job = Filled;

const counts = new WeakMap<object, number | null>();

export const tooLarge = (): Error =>
  invalidInput(`data is larger than ${MAX_FRAME_TEXT}. Send it as several jobs.`);

export function hasTemplate(template: LabelSource['template']): template is string | Buffer {
  return typeof template === 'string' ? /\S/.test(template) : template !== undefined;
}

/** As a thread gets it: the data and the template, in a list. */
export function sourceIn(content: unknown): LabelSource {
  const [data, template] = isList(content) ? content : [];
  return { data, template: typeof template === 'string' || Buffer.isBuffer(template) ? template : undefined };
}

export function valuesOf(data: unknown): Record<string, unknown> {
  if (isPlainObject(data)) return data;
  if (data === undefined || data === '') return {};
  throw invalidInput(`data must be an object with the template's fields; it is ${show(data)}.`);
}

function readyJob(data: unknown): Job {
  if (typeof data !== 'string' && !Buffer.isBuffer(data)) {
    const found = data === undefined ? 'missing' : show(data);
    throw invalidInput(
      `data must be PGL or ZPL, as text or a Buffer; it is ${found}. For an object, enter a template in the node.`,
    );
  }
  const bytes = bytesOfData(data);
  const problem = whyNoPrintData(bytes);
  if (problem) throw invalidInput(`data is ${problem}.`);
  const language = languageOf(bytes);
  requireLineFeeds('data', bytes, language);
  const needsEncoding =
    typeof data === 'string' && (language === 'zpl' || language === 'pgl') && NOT_ASCII.test(bytes);
  const encoded = needsEncoding ? encodeReady(bytes, language) : bytes;
  // PGL ignores a last command whose line is not ended.
  const isLineBased = language === 'pgl' || language === 'setup';
  return { bytes: isLineBased && !encoded.endsWith('\n') ? `${encoded}\n` : encoded, language };
}

/** Throws `INVALID_INPUT`. */
export function jobOf({ data, template }: LabelSource): Job {
  const job = hasTemplate(template) ? templateOf(template).fill(valuesOf(data)) : readyJob(data);
  if (job.bytes.length > MAX_FRAME_BYTES) throw tooLarge();
  if (!/\S/.test(job.bytes)) throw invalidInput('data is empty.');
  return job;
}

/** Plain text has no labels that a printer could confirm. Throws `INVALID_INPUT`. */
export function requireLabels({ bytes, language }: Job, remedy = ''): void {
  if (language === 'text')
    throw invalidInput(
      `data is in no label language: ZPL has ^XA, and PGL ~CREATE or ~EXECUTE. It is ${quote(fromUtf8(bytes.slice(0, 200)).trim())}.${remedy}`,
    );
}

export const unfinished = (end: string): Error =>
  invalidInput(`the label is cut short: ${end} is missing, so the printer would join it to the next job.`);

/** Calls back for each part of the job that prints. Throws `INVALID_INPUT` for a label that has no end. */
export function readPrints({ bytes, language }: Job, take: (print: Print) => void, dpi = DEFAULT_DPI): void {
  if (language === 'zpl') {
    const reader = new ZplReader(dpi);
    for (const formats of [reader.read(bytes), reader.end()]) {
      for (const format of formats) {
        // The control character ETX ends a format too.
        if (format.isUnfinished && format.prints && !bytes.includes('\x03')) throw unfinished('^XZ');
        const print = printOf(format, dpi);
        if (print) take(print);
      }
    }
  } else if (language === 'pgl') {
    const reader = new PglReader({ print: take }, dpi);
    for (const [line, start] of linesOf(bytes)) reader.read(line, start + line.length + 1);
    if (reader.openForm && !bytes.includes('END', reader.openForm.start)) throw unfinished('END');
    reader.end();
  }
}

function countPrints(job: Job): number | null {
  const { language, bytes } = job;
  if (language === 'other' || language === 'text') return null;
  // The printer reads only one of two languages.
  if (language === 'zpl' && /\n[~^]EXECUTE;/.test(bytes)) return null;
  let count: number | null = 0;
  readPrints(job, ({ copies, isCertain }) => (count = count !== null && isCertain ? count + copies : null));
  return count;
}

/** How many labels the job asks for. Null where that cannot be told. */
export function countOf(job: Job): number | null {
  const known = job.shape && counts.get(job.shape);
  if (known !== undefined) return known;
  const count = countPrints(job);
  if (job.shape) counts.set(job.shape, count);
  return count;
}
