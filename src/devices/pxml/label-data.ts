/** What a message gives `pxml-print`, as checked bytes. */
import { invalidInput } from '../../errors';
import { countOf, hasTemplate, jobOf, type LabelSource, requireLabels } from '../../labels/job';
import type { LabelData, LabelSettings } from '../../printing/preparer';

/** Throws `INVALID_INPUT`. */
export function readLabelData(source: LabelSource, { sendOnly }: LabelSettings): LabelData {
  const job = jobOf(source);
  const bytes = Buffer.from(job.bytes, 'latin1');
  // Counting also finds a template that is cut short, as a file is while it is written.
  if (sendOnly && hasTemplate(source.template)) countOf(job);
  if (sendOnly) return { bytes, expectedLabels: null };
  requireLabels(job, ' To send plain text to a line printer, choose sendOnly.');
  if (/PRINTJOB-(START|END)\s*;/i.test(job.bytes) && /PTX_SETUP/i.test(job.bytes)) {
    throw invalidInput('data has PRINTJOB markers of its own. Remove them: the node adds them itself.');
  }
  return { bytes, expectedLabels: countOf(job) };
}
