import { defineAction } from '../../actions/action';
import { notSent } from '../../errors';
import { previewAction } from '../../labels/preview';
import { MAX_WAIT_MS } from '../../link/options';
import type { DataPort } from '../../printing/data-port';
import type { Patience } from '../../printing/holding';
import type { LabelData } from '../../printing/preparer';
import { patienceForPort, sendThrough, type Sent } from '../../printing/sending';
import { type JobSteps, PRINT_INPUT, printFields, submitJob } from '../../printing/submit';
import type { PlainObject } from '../../xml';
import type { PxmlClient } from './client';
import type { JobReport } from './job-report';
import { judge, type Verifier } from './job-verdict';
import { type JobExpectation, JobWatch } from './job-watch';
import { readLabelData } from './label-data';
import { askForImpatient, whenReady } from './readiness';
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
async function askVerifier(client: PxmlClient, signal: AbortSignal): Promise<Verifier> {
  const { odvEnable, errorHandling, numRetry } = await client
    .enqueue((session) => getSetting(session, 'odvSetting'), { signal })
    .catch((): PlainObject => ({}));
  const does = (what: string): boolean =>
    odvEnable !== false && typeof errorHandling === 'string' && errorHandling.includes(what);
  return { rescans: does('rescan'), reprints: does('retry') && typeof numRetry === 'number' ? numRetry : 0 };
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
    if (port.failure !== undefined) watch.noteBrokenPort(port.failure, client.timeout);
  });
  const tally = await watch.ended.finally(() => (session.job = undefined));
  port.close();
  return judge(tally, () => askVerifier(client, signal));
}

function stepsOf(client: PxmlClient, sendOnly: boolean): JobSteps<LabelData, JobReport | Sent> {
  return {
    lane: client.lane,
    preparer: client.preparer,
    read: readLabelData,
    carryOut: async (data, { expectedLabels }, job, signal) =>
      sendOnly
        ? sendThrough(await openPrintPort(client, job, true, signal), data, job)
        : printJob(client, data, { ...job, expectedLabels }, signal),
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
