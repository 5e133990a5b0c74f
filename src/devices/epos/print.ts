import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../actions/action';
import { isPlainObject } from '../../actions/check';
import { matching, name, textOrNumber, wholeNumber } from '../../actions/fields';
import { hasCode, MarklineError, outcomeUnknown } from '../../errors';
import type { DocumentOrder, EposClient } from './client';
import { failureOf, isAboutRequest } from './result-codes';
import { JOB_ID, LOCAL_DISPLAY, LOCAL_PRINTER } from './tables/constants';
import type { ComposeSettings } from './document/compose';
import { DOCUMENT_FIELDS, SOURCE_FIELDS } from './document/print-document';
import type { Response } from './session/response';
import { type EposSession, type Job, query } from './session/session';
import { isSpoolers, type PrinterStatus } from './status';

export interface JobResult {
  /** Null for a display, which has no job ids. */
  jobId: string | null;
  status: PrinterStatus | null;
}

type PrintJob = Required<Pick<Job, 'deviceId' | 'jobId' | 'timeout'>>;

const FIRST_SPOOL_POLL_MS = 100;
const LONGEST_SPOOL_POLL_MS = 1000;
const IN_PROGRESS = new Set(['Printing', 'JobSpooling']);
const LOST = new Set(['JobNotFound', 'EX_TIMEOUT']);

const jobIdField = v.pipe(textOrNumber, matching(JOB_ID, 'must be 1 to 30 of A-Z, a-z, 0-9, _, - and .'));

/** A device does not say what it found wrong with a document. */
function explained(failure: MarklineError, code: string, doubt: string | undefined): MarklineError {
  if (doubt === undefined || !/schema/i.test(code)) return failure;
  return new MarklineError(failure.code, `${failure.message} The likely cause: ${doubt}.`, failure.cause);
}

/** The device stays open for as long as the caller's signal lasts. */
async function submit(
  client: EposClient,
  session: EposSession,
  job: Job,
  { signal }: RunOptions,
): Promise<Response> {
  const type = job.kind === 'print' ? 'type_printer' : 'type_display';
  try {
    return await session.submit(job);
  } finally {
    if (client.standing.opened.has(job.deviceId)) client.standing.devices.hold(job.deviceId, type, signal);
  }
}

/** Asks for a spooled job's result until there is one. Other requests and reconnects may come in between. */
async function follow(
  client: EposClient,
  { deviceId, jobId, timeout }: PrintJob,
  options: RunOptions,
): Promise<Response> {
  const deadline = performance.now() + timeout + client.timeout;
  const signal = AbortSignal.any([client.lifetime, ...(options.signal ? [options.signal] : [])]);
  options.progress?.('in the spooler');
  for (
    let pause = FIRST_SPOOL_POLL_MS;
    performance.now() < deadline;
    pause = Math.min(2 * pause, LONGEST_SPOOL_POLL_MS)
  ) {
    try {
      await sleep(pause, undefined, { signal });
      const question = query(deviceId, client.timeout, jobId);
      const response = await client.enqueue((session) => submit(client, session, question, options), options);
      const isWaiting =
        IN_PROGRESS.has(response.code) || (response.success && response.status?.spoolerStopped);
      // A refusal of the question says nothing about the job, and must not make it look safe to resend.
      const isUnanswered = isAboutRequest(response.code) && !LOST.has(response.code);
      if (!isWaiting && !isUnanswered) return response;
    } catch (error) {
      if (signal.aborted) break;
      if (!(error instanceof MarklineError)) throw error;
    }
  }
  throw outcomeUnknown("the printer's spooler took the job, but has not reported its end");
}

async function print(
  client: EposClient,
  order: DocumentOrder,
  job: PrintJob,
  options: RunOptions,
): Promise<JobResult> {
  const { jobId, deviceId } = job;
  try {
    const { first, isEmpty, doubt } = await client.enqueueDocument(
      order,
      async (session, document) => ({
        first: await submit(client, session, { ...job, kind: 'print', document }, options),
        isEmpty: document.isEmpty,
        doubt: document.doubt,
      }),
      options,
    );
    const isSpooled =
      !isEmpty && ((first.success && isSpoolers(first.status)) || IN_PROGRESS.has(first.code));
    const { success, code, status } = isSpooled ? await follow(client, job, options) : first;
    if (!success || code !== '')
      throw explained(failureOf(deviceId, { code, jobId, status }, true), code, doubt);
    return { jobId, status };
  } catch (error) {
    if (!hasCode(error, 'OUTCOME_UNKNOWN') && !hasCode(error, 'BAD_REPLY')) throw error;
    throw new MarklineError(error.code, error.message, {
      ...(isPlainObject(error.cause) && error.cause),
      jobId,
    });
  }
}

/** The action of `epos-print`. */
export const eposPrint = {
  print: defineAction(
    {
      summary:
        'Print plain text, a list of elements, an image, an epos-print document or a filled template, and wait for the result',
      fields: {
        ...DOCUMENT_FIELDS,
        deviceId: v.optional(name, LOCAL_PRINTER),
        jobId: v.optional(jobIdField),
        jobTimeout: v.optional(wholeNumber(1000, 300_000), 60_000),
      },
      payloadField: 'content',
      messageFields: ['deviceId', 'jobId', 'template'],
      example: {
        content: [{ text: 'Tea\n', em: true }, { barcode: '4711', type: 'code128' }, { cut: true }],
      },
      returns: '{jobId, status: {paperNearEnd, drawerPinHigh, …}}',
    },
    (
      client: EposClient,
      { content, template, deviceId, jobId, jobTimeout, ...looks },
      options,
      share,
    ): Promise<JobResult> => {
      const settings: ComposeSettings = { ...looks, kind: 'print', paperWidth: client.paperWidth };
      const id = jobId ?? `ml${randomBytes(8).toString('hex')}`;
      return print(
        client,
        { given: { content, template }, settings, share },
        { deviceId, timeout: jobTimeout, jobId: id },
        options,
      );
    },
  ),
};

/** The action of `epos-display`. */
export const eposDisplay = {
  show: defineAction(
    {
      summary: 'Show plain text, a list of elements, an epos-display document or a filled template',
      fields: {
        ...SOURCE_FIELDS,
        deviceId: v.optional(name, LOCAL_DISPLAY),
        jobTimeout: v.optional(wholeNumber(1000, 60_000), 10_000),
      },
      payloadField: 'content',
      messageFields: ['template'],
      example: { content: [{ reset: true }, { row: ['Tea', '2.50'], y: 1 }] },
      returns: '{jobId: null, status: null}',
    },
    async (client: EposClient, { deviceId, jobTimeout, ...given }, options, share): Promise<JobResult> => {
      const { success, code, doubt } = await client.enqueueDocument(
        { given, settings: { kind: 'display' }, share },
        async (session, document) => ({
          ...(await submit(
            client,
            session,
            { kind: 'display', deviceId, document, timeout: jobTimeout },
            options,
          )),
          doubt: document.doubt,
        }),
        options,
      );
      if (!success || code !== '') throw explained(failureOf(deviceId, { code }), code, doubt);
      return { jobId: null, status: null };
    },
  ),
};
