/** A job's data and template as they are stored. Equal templates are stored once. */
import { createHash } from 'node:crypto';
import { isList, isPlainObject } from '../../actions/check';
import { isAtMost } from '../../actions/weigh';
import { invalidInput, messageOf } from '../../errors';
import type { PrintSource } from '../../family/spooling';
import { textAt } from '../../store/database';
import { MAX_JOB_BYTES, MAX_JOB_TEXT, MAX_WORDS_LENGTH } from '../limits';
import { putRows } from './rows';
import type { Sheet } from './sheet';

/** Each is JSON, or `b` and a Buffer in base64, or empty for nothing. It is a stored format. */
export interface StoredSource {
  readonly data: string;
  readonly template?: string;
}

const hashOf = (text: string): string => createHash('sha256').update(text).digest('base64url');

function encode(value: unknown, field: string): string {
  if (value === undefined) return '';
  if (!isAtMost(MAX_JOB_BYTES, value))
    throw invalidInput(`${field} is larger than ${MAX_JOB_TEXT}. Send it as several jobs.`);
  if (Buffer.isBuffer(value)) return `b${value.toString('base64')}`;
  try {
    const text: unknown = JSON.stringify(value);
    if (typeof text === 'string') return text;
    throw new Error(`it is a ${typeof value}`);
  } catch (error) {
    throw invalidInput(
      `${field} cannot be stored (${messageOf(error)}). Give text, numbers, lists and objects.`,
    );
  }
}

function decode(text: string): unknown {
  if (text === '') return undefined;
  return text.startsWith('b') ? Buffer.from(text.slice(1), 'base64') : JSON.parse(text);
}

export function encodeSource({ data, template }: PrintSource): StoredSource {
  return {
    data: encode(data, 'data'),
    ...(template !== undefined && { template: encode(template, 'template') }),
  };
}

export function decodeSource(stored: StoredSource): PrintSource {
  const template = decode(stored.template ?? '');
  const data = decode(stored.data);
  return typeof template === 'string' || Buffer.isBuffer(template) ? { data, template } : { data };
}

/** Equal for the same order, whatever the order of its values' keys. It is a stored format. */
export function fingerprintOf({ data, template = '' }: StoredSource, rest: readonly unknown[]): string {
  const sorted = (_key: string, value: unknown): unknown =>
    isPlainObject(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
      : value;
  const canonical = data.startsWith('{') ? JSON.stringify(JSON.parse(data), sorted) : data;
  return hashOf(JSON.stringify([hashOf(canonical), hashOf(template), ...rest]));
}

/** What a search for text looks at: the values, or the data without its pictures. */
export function wordsOf(data: unknown): string {
  const parts = [data];
  let words = '';
  for (const part of parts) {
    if (words.length > MAX_WORDS_LENGTH) break;
    const inner = isList(part) ? part : isPlainObject(part) ? Object.values(part) : [];
    for (const one of inner.slice(0, MAX_WORDS_LENGTH)) parts.push(one);
    if (typeof part === 'string' || typeof part === 'number' || Buffer.isBuffer(part))
      words += `${part.toString().replace(/[\w+/=,:]{256,}/g, ' ')}\n`;
  }
  return searchable(words.slice(0, MAX_WORDS_LENGTH));
}

export const searchable = (text: string): string =>
  Buffer.from(text.toLowerCase().replaceAll('\0', '')).toString();

export async function putSources(
  { query, queue }: Sheet,
  sources: readonly (StoredSource & { readonly id: number; readonly words: string })[],
): Promise<void> {
  const templates = new Map<string, { hash: string; jobs: number }>();
  const rows = sources.map(({ id, data, template, words }) => {
    if (template === undefined) return { queue, id, template: null, words, data };
    const known = templates.get(template) ?? { hash: hashOf(template), jobs: 0 };
    templates.set(template, known);
    known.jobs++;
    return { queue, id, template: known.hash, words, data };
  });
  await putRows(query, 'markline_job_data', rows);
  for (const [content, { hash, jobs }] of templates) {
    const raise = 'UPDATE markline_templates SET jobs = jobs + ? WHERE queue = ? AND hash = ? RETURNING jobs';
    if ((await query(raise, jobs, queue, hash)).length === 0)
      await putRows(query, 'markline_templates', [{ queue, hash, jobs, content }]);
  }
}

export async function loadSources(
  { query, dialect, queue }: Sheet,
  jobs: readonly number[],
): Promise<Map<number, StoredSource>> {
  const rows = await query(
    `SELECT d.id, d.data, t.content FROM markline_job_data AS d
      LEFT JOIN markline_templates AS t ON t.queue = d.queue AND t.hash = d.template
      WHERE d.queue = ? AND d.id ${dialect.inList}`,
    queue,
    jobs,
  );
  return new Map(
    rows.map((row) => [
      Number(row.id),
      { data: String(row.data), template: textAt(row, 'content') ?? undefined },
    ]),
  );
}

export async function loadSource(sheet: Sheet, job: number): Promise<StoredSource> {
  const source = (await loadSources(sheet, [job])).get(job);
  if (!source) throw invalidInput(`job ${job} is no longer in the history.`);
  return source;
}

export async function dropSources({ query, dialect, queue }: Sheet, jobs: readonly number[]): Promise<void> {
  const rows = await query(
    `DELETE FROM markline_job_data WHERE queue = ? AND id ${dialect.inList} RETURNING template`,
    queue,
    jobs,
  );
  const hashes = rows.flatMap((row) => textAt(row, 'template') ?? []);
  for (const hash of new Set(hashes)) {
    const fewer = hashes.filter((other) => other === hash).length;
    await query(
      'UPDATE markline_templates SET jobs = jobs - ? WHERE queue = ? AND hash = ?',
      fewer,
      queue,
      hash,
    );
    await query('DELETE FROM markline_templates WHERE queue = ? AND hash = ? AND jobs <= 0', queue, hash);
  }
}
