import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { isPlainObject, show } from '../actions/check';
import { flag, lines, wholeNumber } from '../actions/fields';
import { invalidInput, notSent, outcomeUnknown } from '../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../link/limits';
import { MAX_WAIT_MS } from '../link/options';
import type { PxmlClient } from './client';
import { pause } from './data-port';
import type { JobReport } from './job-report';
import { type JobExpectation, JobWatch } from './job-watch';
import type { PxmlSession } from './session';
import { fillTemplate } from './template';

/** All that send-only mode knows. */
export interface Sent {
  sent: true;
  bytes: number;
}

export const DEFAULT_JOB_TIMEOUT_MS = 300_000;
const RECHECK_MS = 250;

export const printSettings = {
  template: v.optional(lines(v.string('must be text'))),
  sendOnly: v.optional(flag, false),
  jobTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), DEFAULT_JOB_TIMEOUT_MS),
};

export function setupBlock(...commands: string[]): string {
  return ['!PTX_SETUP', ...commands, 'PTX_END', ''].join('\n');
}

function labelData(data: unknown, template: string | undefined): Buffer {
  if (template?.trim()) {
    if (data !== undefined && data !== '' && !isPlainObject(data)) {
      throw invalidInput(`data must be an object with the template's fields; it is ${show(data)}.`);
    }
    return Buffer.from(fillTemplate(template, isPlainObject(data) ? data : {}));
  }
  if (typeof data !== 'string' && !Buffer.isBuffer(data)) {
    const found = data === undefined ? 'missing' : show(data);
    throw invalidInput(
      `data must be PGL or ZPL, as text or a Buffer; it is ${found}. For an object, enter a template in the node.`,
    );
  }
  // An editor's byte order mark would be printed, or hide the first command.
  const bytes = Buffer.from(data);
  if (/^(\xff\xfe|\xfe\xff|([\n\r -~]\0){4}|(\0[\n\r -~]){4})/.test(bytes.toString('latin1', 0, 8)))
    throw invalidInput('data is UTF-16, which the printer cannot read. Save it as UTF-8.');
  return bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? bytes.subarray(3) : bytes;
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
  void port.send(Buffer.concat([start, data, end]), MAX_WAIT_MS).then((failure) => {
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
  const failure = await port.send(data, patience);
  if (failure !== undefined)
    throw outcomeUnknown(`the data was being sent, but the print connection broke (${failure})`);
  return { sent: true, bytes: data.length };
}

/** The one action of `pxml-print`. */
export const pxmlPrint = {
  print: defineAction(
    {
      summary: 'Print PGL or ZPL data, and wait for the report of what came out',
      fields: { data: v.optional(v.unknown()), ...printSettings },
      payloadField: 'data',
      example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ' },
      returns: '{jobId, labels, failedLabels, rfid: [], odv: [], errors: []}',
    },
    (client: PxmlClient, { data, template, sendOnly, jobTimeout }, options): Promise<JobReport | Sent> => {
      const bytes = labelData(data, template);
      if (bytes.length > MAX_FRAME_BYTES)
        throw invalidInput(`data is larger than ${MAX_FRAME_TEXT}. Send it as several jobs.`);
      const text = bytes.toString('latin1');
      if (!/\S/.test(text)) throw invalidInput('data is empty.');
      if (text.startsWith('~') && text.includes('\r~EXECUTE;') && !text.includes('\n'))
        throw invalidInput('data ends its lines with CR alone, but PGL needs LF. Save it with LF or CRLF.');
      if (!sendOnly && /PRINTJOB-(START|END)\s*;/i.test(text) && /PTX_SETUP/i.test(text)) {
        throw invalidInput('data has PRINTJOB markers of its own. Remove them: the node adds them itself.');
      }
      const printsLabels = /[~^]EXECUTE;/.test(text) || (text.includes('^FD') && !text.includes('^DF'));
      const job = { timeout: jobTimeout, printsLabels, progress: options.progress };
      return client.lane.run<JobReport | Sent>({
        signal: options.signal,
        kind: sendOnly ? 'send' : `print ${jobTimeout}`,
        run: (signal) =>
          sendOnly ? sendData(client, bytes, jobTimeout, signal) : printJob(client, bytes, job, signal),
      });
    },
  ),
};
