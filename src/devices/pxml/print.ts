import * as v from 'valibot';
import { type CheckedInput, defineAction, type RunOptions, type Share } from '../../actions/action';
import { choice, flag, wholeNumber } from '../../actions/fields';
import { notSent, outcomeUnknown } from '../../errors';
import { previewAction, templateFields } from '../../labels/preview';
import { isQuick, refuseOversize } from '../../labels/quick';
import { type FiledSource, withTemplateRead } from '../../labels/template-file';
import { MAX_WAIT_MS } from '../../link/options';
import type { PlainObject } from '../../xml';
import type { PxmlClient } from './client';
import type { DataPort } from './data-port';
import type { JobReport } from './job-report';
import { judge } from './job-verdict';
import { type JobExpectation, JobWatch } from './job-watch';
import { type LabelData, readLabelData } from './label-data';
import { askForImpatient, IMPATIENT, type Patience, whenReady } from './readiness';
import { getSetting } from './settings';

/** All that send-only mode knows. */
export interface Sent {
  sent: true;
  bytes: number;
}

export const DEFAULT_JOB_TIMEOUT_MS = 300_000;
/** A port may be closed for a moment between two senders. */
const BETWEEN_SENDERS_MS = 1000;

export const printSettings = {
  ...templateFields,
  sendOnly: v.optional(flag, false),
  jobTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), DEFAULT_JOB_TIMEOUT_MS),
  whenBlocked: v.optional(choice(['wait', 'fail']), 'wait'),
};

type JobSettings = CheckedInput<Omit<typeof printSettings, keyof typeof templateFields>>;

export function setupBlock(...commands: string[]): string {
  return ['!PTX_SETUP', ...commands, 'PTX_END', ''].join('\n');
}

function openPrintPort(
  client: PxmlClient,
  { whenBlocked }: Pick<Patience, 'whenBlocked'>,
  hangUpIsReceipt: boolean,
  signal: AbortSignal,
): Promise<DataPort> {
  const patience = Math.min(client.timeout, whenBlocked === 'fail' ? BETWEEN_SENDERS_MS : Infinity);
  return client.openPort({ name: 'print', hangUpIsReceipt }, patience, signal);
}

/** A printer that does not say is taken to reprint nothing. */
async function askReprints(client: PxmlClient, signal: AbortSignal): Promise<number> {
  const { errorHandling, numRetry } = await client
    .enqueue((session) => getSetting(session, 'odvSetting'), { signal })
    .catch((): PlainObject => ({}));
  const doesRetry = typeof errorHandling === 'string' && errorHandling.includes('retry');
  return doesRetry && typeof numRetry === 'number' ? numRetry : 0;
}

async function printJob(
  client: PxmlClient,
  data: Buffer,
  job: Omit<JobExpectation, 'id'> & Patience,
  signal: AbortSignal,
): Promise<JobReport> {
  const session = await whenReady(client, job, signal);
  const port = await openPrintPort(client, job, false, signal);
  if (session.isClosed) {
    port.close();
    throw notSent('the management connection was lost');
  }
  const id = client.nextJobId();
  const watch = new JobWatch({ ...job, id }, session.state);
  session.job = watch;
  const start = Buffer.from(setupBlock(`PRINTJOB-START;${id}`));
  const end = Buffer.from(`${data.at(-1) === 0x0a ? '' : '\n'}${setupBlock(`PRINTJOB-END;${id}`)}`);
  // The job's own timeout ends a stall. The port outlives a job that is given up, so that none is cut short.
  void port.write([start, data, end], MAX_WAIT_MS).then(async () => {
    await port.taken(MAX_WAIT_MS);
    if (port.failure !== undefined) watch.giveUpSoon(port.failure, client.timeout);
  });
  const tally = await watch.ended.finally(() => (session.job = undefined));
  port.close();
  return judge(tally, () => askReprints(client, signal));
}

async function sendData(client: PxmlClient, data: Buffer, job: Patience, signal: AbortSignal): Promise<Sent> {
  const port = await openPrintPort(client, job, true, signal);
  if ((await port.write([data], job.timeout)) && (await port.taken(job.timeout)))
    return { sent: true, bytes: data.length };
  const stalled = `the printer has not taken all of it within ${job.timeout} ms. The connection stays open, so it may still print`;
  throw outcomeUnknown(`the data was being sent, but ${port.failure ?? stalled}`);
}

function queueJob(
  client: PxmlClient,
  label: LabelData | ((stop: AbortSignal) => Promise<LabelData>),
  { sendOnly, jobTimeout, whenBlocked }: JobSettings,
  { signal, progress }: RunOptions,
): Promise<JobReport | Sent> {
  const job = { timeout: jobTimeout, whenBlocked, queuedAt: performance.now(), progress };
  const isImpatient = whenBlocked === 'fail' && !sendOnly;
  const isBehind = !client.lane.isIdle;
  const outcome = client.lane.run<JobReport | Sent>({
    signal,
    kind: isImpatient ? IMPATIENT : sendOnly ? `send ${whenBlocked}` : `print ${jobTimeout}`,
    run: async (stop) => {
      const { bytes, expectedLabels } = typeof label === 'function' ? await label(stop) : label;
      const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      return sendOnly
        ? sendData(client, data, job, stop)
        : printJob(client, data, { ...job, expectedLabels }, stop);
    },
  });
  if (isImpatient && isBehind) askForImpatient(client);
  return outcome;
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
      returns: '{jobId, labels, expectedLabels, failedLabels, rfid: [], odv: [], errors: []}',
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
