/** A label job's way from its message into a printer's queue. */
import * as v from 'valibot';
import type { CheckedInput, RunOptions, Share } from '../actions/action';
import { choice, flag, wholeNumber } from '../actions/fields';
import type { LabelSource } from '../labels/job';
import { templateFields } from '../labels/preview';
import { isQuick, refuseOversize } from '../labels/quick';
import { type FiledSource, withTemplateRead } from '../labels/template-file';
import type { Lane } from '../link/lane';
import { MAX_WAIT_MS } from '../link/options';
import { IMPATIENT, type Patience } from './holding';
import { bufferOf, type LabelData, type LabelSettings, type Preparer } from './preparer';

const DEFAULT_JOB_TIMEOUT_MS = 300_000;

export const printSettings = {
  ...templateFields,
  sendOnly: v.optional(flag, false),
  jobTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), DEFAULT_JOB_TIMEOUT_MS),
  whenBlocked: v.optional(choice(['wait', 'fail']), 'wait'),
};

export const printFields = { data: v.optional(v.unknown()), ...printSettings };

/** The rest of the `print` action's declaration. */
export const PRINT_INPUT = {
  payloadField: 'data',
  messageFields: ['template'],
  example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ' },
} as const;

type JobInput = CheckedInput<typeof printFields>;

/** What a family does with a job. */
export interface JobSteps<Label extends LabelData, Result> {
  readonly lane: Lane;
  readonly preparer: Preparer<Label>;
  /** What the preparer's thread does too. Throws `INVALID_INPUT`. */
  read(source: LabelSource, settings: LabelSettings): Label;
  carryOut(data: Buffer, label: Label, job: Patience, signal: AbortSignal): Promise<Result>;
  /** A job that will not wait for a blocked printer has joined the queue behind another. Absent if the job ahead keeps asking. */
  askForImpatient?(): void;
}

function queue<Label extends LabelData, Result>(
  steps: JobSteps<Label, Result>,
  labelOf: (stop: AbortSignal) => Label | Promise<Label>,
  { sendOnly, jobTimeout, whenBlocked }: JobInput,
  { signal, progress }: RunOptions,
): Promise<Result> {
  const job = { timeout: jobTimeout, whenBlocked, queuedAt: performance.now(), progress };
  const isImpatient = whenBlocked === 'fail' && !sendOnly;
  const isBehind = !steps.lane.isIdle;
  const outcome = steps.lane.run({
    signal,
    kind: isImpatient ? IMPATIENT : sendOnly ? `send ${whenBlocked}` : `print ${jobTimeout}`,
    run: async (stop) => {
      const label = await labelOf(stop);
      return steps.carryOut(bufferOf(label), label, job, stop);
    },
  });
  if (isImpatient && isBehind) steps.askForImpatient?.();
  return outcome;
}

/** It takes its place in the queue at once, and a fault in it is told without waiting for its turn. */
async function queueLarge<Label extends LabelData, Result>(
  steps: JobSteps<Label, Result>,
  source: FiledSource,
  input: JobInput,
  options: RunOptions,
  share: Share,
): Promise<Result> {
  refuseOversize(source);
  const wanted = new AbortController();
  const stopPreparing = (): void => wanted.abort();
  const prepare = (read: FiledSource): Promise<Label> => steps.preparer.run(read, input, wanted.signal);
  const preparing =
    source.templateFile === undefined ? prepare(source) : withTemplateRead(source).then(prepare);
  const label = preparing.then((prepared) => {
    share.growTo(prepared.bytes.length);
    return prepared;
  });
  const awaitLabel = (stop: AbortSignal): Promise<Label> => {
    stop.addEventListener('abort', stopPreparing);
    return label;
  };
  try {
    const [result] = await Promise.all([queue(steps, awaitLabel, input, options), label]);
    return result;
  } finally {
    // A job that the queue has refused must not hold its data any longer.
    stopPreparing();
  }
}

export async function submitJob<Label extends LabelData, Result>(
  steps: JobSteps<Label, Result>,
  input: JobInput,
  options: RunOptions,
  share: Share,
): Promise<Result> {
  const { data, template, templateFile } = input;
  const source = { data, template, templateFile };
  if (templateFile !== undefined || !isQuick(source)) return queueLarge(steps, source, input, options, share);
  const label = steps.read(source, input);
  share.growTo(label.bytes.length);
  return queue(steps, () => label, input, options);
}
