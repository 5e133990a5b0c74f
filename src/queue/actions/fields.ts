/** The fields that several of the queue's actions have, and how they find a job. */
import * as v from 'valibot';
import { type Field, name, wholeNumber, withControl } from '../../actions/fields';
import { codeField } from '../../codes/fields';
import { invalidInput, quote } from '../../errors';
import { MAX_AT_ONCE, MAX_COUNT, MAX_NAME_LENGTH, MAX_REASON_LENGTH } from '../limits';
import type { Job } from '../store/jobs';
import type { Label } from '../store/labels';
import type { Sheet } from '../store/sheet';

const upTo = (length: number): Field<string | number, string> =>
  withControl(v.pipe(name, v.maxLength(length, `must have at most ${length} characters`)), { kind: 'text' });

/** A job's own view has null where it has none, and may be sent back. */
function orNothing<Input, Output>(
  field: Field<Input, Output>,
): v.OptionalSchema<Field<Input | null, Output | undefined>, undefined> {
  const read = v.pipe(
    v.nullable(field),
    v.transform((given) => given ?? undefined),
  );
  return v.optional(withControl(read, { kind: 'text' }));
}

export const optionalName = orNothing(upTo(MAX_NAME_LENGTH));
export const reasonField = upTo(MAX_REASON_LENGTH);
const jobId = wholeNumber(1, Number.MAX_SAFE_INTEGER);
export const idField = orNothing(jobId);
export const limitField = v.optional(wholeNumber(1, MAX_AT_ONCE), 100);

export const whichJob = { id: idField, key: optionalName };
export const whichLabels = {
  ...whichJob,
  code: orNothing(codeField),
  number: v.optional(wholeNumber(1, MAX_COUNT)),
  numbers: v.optional(
    v.pipe(
      v.array(wholeNumber(1, MAX_COUNT), 'must be a list of label numbers'),
      v.nonEmpty('must not be empty'),
      v.maxLength(MAX_AT_ONCE, `must hold at most ${MAX_AT_ONCE} numbers`),
    ),
  ),
};

function orNull<Input, Output>(
  field: Field<Input, Output>,
): v.OptionalSchema<Field<Input | null, Output | null>, undefined> {
  return v.optional(withControl(v.nullable(field), { kind: 'text' }));
}

/** For the actions that take the whole queue if nothing is named. A null names something, though not well. */
export const scopeFields = {
  id: orNull(jobId),
  key: orNull(upTo(MAX_NAME_LENGTH)),
  code: orNull(codeField),
  batch: orNull(upTo(MAX_NAME_LENGTH)),
};

export interface JobChoice {
  readonly id?: number;
  readonly key?: string;
  readonly code?: string;
}

export function labelsWithCode(sheet: Sheet, code: string): Promise<Label[]> {
  return sheet.labelsWhere('markline_labels_by_code', 'code IS NOT NULL AND code = ?', code);
}

export function jobsWithKeys(sheet: Sheet, keys: readonly string[]): Promise<Job[]> {
  return sheet.jobsWhere(
    'markline_jobs_by_key',
    `job_key IS NOT NULL AND job_key ${sheet.dialect.inList}`,
    keys,
  );
}

/** The one job that all that is given points to. Throws `INVALID_INPUT`. */
export async function findJob(sheet: Sheet, { id, key, code }: JobChoice): Promise<Job> {
  const found: [what: string, jobs: Job[]][] = [];
  if (id !== undefined) found.push([`the id ${id}`, await sheet.load([id])]);
  if (key !== undefined) found.push([`the key ${quote(key)}`, await jobsWithKeys(sheet, [key])]);
  if (code !== undefined) {
    const labels = await labelsWithCode(sheet, code);
    found.push([`the code ${quote(code)}`, await sheet.load(labels.map(({ job }) => job))]);
  }
  if (found.length === 0) throw invalidInput("id is missing. Give the job's id, or its key.");
  const [job, other] = found
    .map(([, jobs]) => jobs)
    .reduce((both, jobs) => both.filter((one) => jobs.includes(one)));
  const what = found.map(([text]) => text).join(' and ');
  if (!job) throw invalidInput(`no job has ${what}.`);
  if (other) throw invalidInput(`several jobs have ${what}. Give the id too.`);
  return job;
}
