import { defineAction } from '../../actions/action';
import { notSent } from '../../errors';
import { previewAction } from '../../labels/preview';
import { MAX_WAIT_MS } from '../../link/options';
import type { DataPort } from '../../printing/data-port';
import type { Patience } from '../../printing/holding';
import { bufferOf, type LabelData } from '../../printing/preparer';
import { patienceForPort, sendThrough, type Sent } from '../../printing/sending';
import { type JobSteps, PRINT_INPUT, printFields, submitJob } from '../../printing/submit';
import type { PlainObject } from '../../xml';
import type { PxmlClient } from './client';
import type { JobReport } from './job-report';
import { judge, type Verifier } from './job-verdict';
import { JobWatch } from './job-watch';
import { readLabelData } from './label-data';
import { askForImpatient, whenReady } from './readiness';
import type { PxmlSession } from './session';
import { getSetting } from './settings';

export function setupBlock(...commands: string[]): string {
  return ['!PTX_SETUP', ...commands, 'PTX_END', ''].join('\n');
}

function openPrintPort(
  client: PxmlClient,
  job: Patience,
  hangUpIsReceipt: boolean,
  signal: AbortSignal,
): Promise<DataPort> {
  return client.openPort({ name: 'print', hangUpIsReceipt }, patienceForPort(job, client.timeout), signal);
}

/** A printer that does not say is taken to do nothing. */
async function askVerifier(client: PxmlClient, signal?: AbortSignal): Promise<Verifier> {
  const { odvEnable, errorHandling, numRetry } = await client
    .enqueue((session) => getSetting(session, 'odvSetting'), { signal })
    .catch((): PlainObject => ({}));
  const does = (what: string): boolean =>
    odvEnable !== false && typeof errorHandling === 'string' && errorHandling.includes(what);
  return { rescans: does('rescan'), reprints: does('retry') && typeof numRetry === 'number' ? numRetry : 0 };
}

/** The print port, for a job whose reports this session is to bring. */
export async function openFor(
  client: PxmlClient,
  session: PxmlSession,
  job: Patience,
  signal: AbortSignal,
): Promise<DataPort> {
  const port = await openPrintPort(client, job, false, signal);
  if (!session.isClosed) return port;
  port.close();
  throw notSent('the management connection was lost');
}

export interface WatchedJob {
  readonly watch: JobWatch;
  /** Its data between its markers. */
  readonly parts: readonly Buffer[];
}

export function watchJob(
  client: PxmlClient,
  session: PxmlSession,
  label: LabelData,
  job: Patience,
): WatchedJob {
  const [id, data] = [client.nextJobId(), bufferOf(label)];
  const watch = new JobWatch({ ...job, id, expectedLabels: label.expectedLabels }, session.state);
  const forget = (): boolean => session.jobs.delete(watch);
  session.jobs.add(watch);
  watch.ended.then(forget, forget);
  const end = `${data.at(-1) === 0x0a ? '' : '\n'}${setupBlock(`PRINTJOB-END;${id}`)}`;
  return { watch, parts: [Buffer.from(setupBlock(`PRINTJOB-START;${id}`)), data, Buffer.from(end)] };
}

export function sendJobs(client: PxmlClient, port: DataPort, jobs: readonly WatchedJob[]): void {
  const all = jobs.flatMap(({ parts }) => parts);
  // The job's own timeout ends a stall. The port outlives a job that is given up, so that none is cut short.
  void port.write(all, MAX_WAIT_MS).then(async () => {
    await port.taken(MAX_WAIT_MS);
    if (port.failure === undefined) return;
    for (const { watch } of jobs) watch.noteBrokenPort(port.failure, client.timeout);
  });
  jobs.at(-1)?.watch.ended.then(
    () => port.close(),
    () => undefined,
  );
}

export async function reportOf(
  client: PxmlClient,
  { watch }: WatchedJob,
  signal?: AbortSignal,
): Promise<JobReport> {
  return judge(await watch.ended, () => askVerifier(client, signal));
}

async function printJob(
  client: PxmlClient,
  label: LabelData,
  job: Patience,
  signal: AbortSignal,
): Promise<JobReport> {
  const session = await whenReady(client, job, signal);
  const port = await openFor(client, session, job, signal);
  const watched = watchJob(client, session, label, job);
  sendJobs(client, port, [watched]);
  return reportOf(client, watched, signal);
}

function stepsOf(client: PxmlClient, sendOnly: boolean): JobSteps<LabelData, JobReport | Sent> {
  return {
    lane: client.lane,
    preparer: client.preparer,
    read: readLabelData,
    carryOut: async (data, label, job, signal) =>
      sendOnly
        ? sendThrough(await openPrintPort(client, job, true, signal), data, job)
        : printJob(client, label, job, signal),
    askForImpatient: () => askForImpatient(client),
  };
}

/** The actions of `pxml-print`. */
export const pxmlPrint = {
  print: defineAction(
    {
      ...PRINT_INPUT,
      summary: 'Print PGL or ZPL data, and wait for the report of what came out',
      fields: printFields,
      returns: '{jobId, labels, expectedLabels, failedLabels, rfid: [], odv: [], errors: []}',
    },
    (client: PxmlClient, input, options, share) =>
      submitJob(stepsOf(client, input.sendOnly), input, options, share),
  ),
  preview: previewAction,
};
