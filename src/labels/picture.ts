/** From label data, or a template and its values, to a picture. */
import { invalidInput } from '../errors';
import { drawLabel, type LabelPicture } from './draw';
import { countOf, hasTemplate, jobOf, type LabelSource, readPrints, requireLabels, valuesOf } from './job';
import type { Print } from './model';
import { lackedBy, withStandIns } from './samples';
import { templateOf } from './template';

export interface LabelPreview extends LabelPicture {
  /** How many labels the job asks for. Null where that cannot be told. */
  labels: number | null;
  /** For a sample: the fields that it lacks. */
  standIns?: string[];
}

export interface PreviewSettings {
  readonly dpi: number;
  /** Which of the job's labels, from 1. */
  readonly labelNumber: number;
  /** Places without a value get a stand-in. */
  readonly isSample?: boolean;
}

/** A template's further labels are not shown, but their faults are. */
const MAX_CHECKED_LABELS = 10;

/** Throws `INVALID_INPUT` for all that printing would refuse. */
export function pictureOf(
  source: LabelSource,
  { dpi, labelNumber, isSample }: PreviewSettings,
): LabelPreview {
  const template = isSample && hasTemplate(source.template) ? templateOf(source.template) : undefined;
  const job = template ? template.fillWith(withStandIns(valuesOf(source.data))) : jobOf(source);
  requireLabels(job);
  if (job.language === 'other')
    throw invalidInput('only ZPL and PGL can be drawn, and this is another label language.');
  let chosen: Print | undefined;
  let passed = 0;
  const others: Print[] = [];
  const take = (print: Print): void => {
    if (passed < labelNumber && (passed += print.copies) >= labelNumber) chosen = print;
    else if (isSample && print.copies > 0 && others.length < MAX_CHECKED_LABELS) others.push(print);
  };
  readPrints(job, take, dpi);
  if (!chosen && labelNumber > 1)
    throw invalidInput(`labelNumber is ${labelNumber}, but the job has only ${passed}.`);
  const blank = { marks: [], dpi, notDrawn: [], faults: ['it prints no label'] };
  const preview = { ...drawLabel(chosen?.label() ?? blank), labels: countOf(job) };
  const further = others.flatMap((print) => drawLabel(print.label()).warnings);
  preview.warnings = [...new Set([...preview.warnings, ...further])];
  return template ? { ...preview, standIns: lackedBy(valuesOf(source.data), template.places) } : preview;
}
