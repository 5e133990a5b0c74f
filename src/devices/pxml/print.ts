import * as v from 'valibot';
import { type CheckedInput, defineAction, type RunOptions, type Share } from '../../actions/action';
import { flag, wholeNumber } from '../../actions/fields';
import { notSent, outcomeUnknown } from '../../errors';
import { previewAction, templateFields } from '../../labels/preview';
import { isQuick, refuseOversize } from '../../labels/quick';
import { type FiledSource, withTemplateRead } from '../../labels/template-file';
import { MAX_WAIT_MS } from '../../link/options';
import type { PxmlClient } from './client';
import { pause } from './data-port';
import type { JobReport } from './job-report';
import { type JobExpectation, JobWatch } from './job-watch';
import { type LabelData, readLabelData } from './label-data';
import type { PxmlSession } from './session';

/** All that send-only mode knows. */
export interface Sent {
  sent: true;
  bytes: number;
}

export const DEFAULT_JOB_TIMEOUT_MS = 300_000;
const RECHECK_MS = 250;

export const printSettings = {
  ...templateFields,
  sendOnly: v.optional(flag, false),
  jobTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), DEFAULT_JOB_TIMEOUT_MS),
};

type JobSettings = CheckedInput<Omit<typeof printSettings, keyof typeof templateFields>>;

export function setupBlock(...commands: string[]): string {
  return ['!PTX_SETUP', ...commands, 'PTX_END', ''].join('\n');
}

/** A job is held back while the printer cannot print, so that it can still fail as `NOT_SENT`. */
async function whenReady(
  client: PxmlClient,
  job: Omit<JobExpectation, 'id'>,
  signal: AbortSignal,
): Promise<PxmlSession> {
  const deadline = performance.now() + job.timeout;
  for (;;) {
    const session = await client.enqueue((current) => current.prepareForJob().then(() => current), {
      signal,
    });
    const { obstacle } = session.state;
    if (obstacle === undefined) return session;
    if (performance.now() >= deadline)
      throw notSent(`the printer could not print for ${job.timeout} ms (${obstacle})`);
    job.progress?.(`waiting: ${obstacle}`);
    await pause(Math.min(RECHECK_MS, job.timeout), signal);
  }
}

async function printJob(
  client: PxmlClient,
  data: Buffer,
  job: Omit<JobExpectation, 'id'>,
  signal: AbortSignal,
): Promise<JobReport> {
  const session = await whenReady(client, job, signal);
  const port = await client.openPort('print', client.timeout, signal);
  if (session.isClosed) {
    port.close();
    throw notSent('the management connection was lost');
  }
  const id = client.nextJobId();
  const watch = new JobWatch({ ...job, id }, session.state);
  session.job = watch;
  const start = Buffer.from(setupBlock(`PRINTJOB-START;${id}`));
  const end = Buffer.from(`${data.at(-1) === 0x0a ? '' : '\n'}${setupBlock(`PRINTJOB-END;${id}`)}`);
  // The job's own timeout ends a stall.
  void port.send([start, data, end], MAX_WAIT_MS).then((failure) => {
    if (failure !== undefined) watch.giveUpSoon(`the print connection broke (${failure})`, client.timeout);
  });
  try {
    const report = await watch.ended;
    port.close();
    return report;
  } finally {
    session.job = undefined;
    port.close('the job has ended');
  }
}

export async function sendData(
  client: PxmlClient,
  data: Buffer,
  patience: number,
  signal: AbortSignal,
): Promise<Sent> {
  const port = await client.openPort('print', client.timeout, signal);
  const failure = await port.send([data], patience);
  if (failure !== undefined)
    throw outcomeUnknown(`the data was being sent, but the print connection broke (${failure})`);
  return { sent: true, bytes: data.length };
}

function queueJob(
  client: PxmlClient,
  label: LabelData | ((stop: AbortSignal) => Promise<LabelData>),
  { sendOnly, jobTimeout }: JobSettings,
  { signal, progress }: RunOptions,
): Promise<JobReport | Sent> {
  return client.lane.run<JobReport | Sent>({
    signal,
    kind: sendOnly ? 'send' : `print ${jobTimeout}`,
    run: async (stop) => {
      const { bytes, printsLabels } = typeof label === 'function' ? await label(stop) : label;
      const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      if (sendOnly) return sendData(client, data, jobTimeout, stop);
      return printJob(client, data, { timeout: jobTimeout, printsLabels, progress }, stop);
    },
  });
}

/** It takes its place in the queue at once, and a fault in it is told without waiting for its turn. */
async function queueLargeJob(
  client: PxmlClient,
  source: FiledSource,
  settings: JobSettings,
  options: RunOptions,
  share: Share,
): Promise<JobReport | Sent> {
  refuseOversize(source);
  const wanted = new AbortController();
  const stopPreparing = (): void => wanted.abort();
  const prepare = (read: FiledSource): Promise<LabelData> =>
    client.prepareLabel(read, settings, wanted.signal);
  const preparing =
    source.templateFile === undefined ? prepare(source) : withTemplateRead(source).then(prepare);
  const label = preparing.then((prepared) => {
    share.growTo(prepared.bytes.length);
    return prepared;
  });
  const awaitLabel = (stop: AbortSignal): Promise<LabelData> => {
    stop.addEventListener('abort', stopPreparing);
    return label;
  };
  try {
    const [result] = await Promise.all([queueJob(client, awaitLabel, settings, options), label]);
    return result;
  } finally {
    // A job that the queue has refused must not hold its data any longer.
    stopPreparing();
  }
}

/** The actions of `pxml-print`. */
export const pxmlPrint = {
  print: defineAction(
    {
      summary: 'Print PGL or ZPL data, and wait for the report of what came out',
      fields: { data: v.optional(v.unknown()), ...printSettings },
      payloadField: 'data',
      messageFields: ['template'],
      example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ' },
      returns: '{jobId, labels, failedLabels, rfid: [], odv: [], errors: []}',
    },
    async (
      client: PxmlClient,
      { data, template, templateFile, ...settings },
      options,
      share,
    ): Promise<JobReport | Sent> => {
      const source = { data, template, templateFile };
      if (templateFile !== undefined || !isQuick(source))
        return queueLargeJob(client, source, settings, options, share);
      const label = readLabelData(source, settings);
      share.growTo(label.bytes.length);
      return queueJob(client, label, settings, options);
    },
  ),
  preview: previewAction,
};
