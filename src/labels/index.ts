/** What the package exports of labels. */
import { check } from '../actions/check';
import { invalidInput } from '../errors';
import { countOf, hasTemplate, jobOf, requireLabels } from './job';
import type { Values } from './places';
import { templateField } from './preview';

export type { LabelPreview } from './picture';
export { previewLabel } from './preview';

/** The bytes that a print node would send. Throws `INVALID_INPUT`. */
export function fillLabel(template: string | Buffer, values: Values = {}): Buffer {
  if (!hasTemplate(check(templateField, template, 'template'))) throw invalidInput('template is empty.');
  return Buffer.from(jobOf({ template, data: values }).bytes, 'latin1');
}

/** How many labels the data asks for, or null where that cannot be told. Throws `INVALID_INPUT` for what is no label data. */
export function countLabels(data: string | Buffer): number | null {
  const job = jobOf({ data });
  requireLabels(job);
  return countOf(job);
}
