import { setTimeout as delay } from 'node:timers/promises';
import * as v from 'valibot';
import { defineAction, queuedAction, type RunOptions } from '../../actions/action';
import { choice, wholeNumber } from '../../actions/fields';
import { ConnectionLost, messageOf, outcomeUnknown, unlessRefused } from '../../errors';
import type { LinkState } from '../../link/link';
import { MAX_WAIT_MS } from '../../link/options';
import type { Sent } from '../../printing/sending';
import { element } from '../../xml';
import type { PxmlClient } from './client';
import { setupBlock } from './print';
import type { PxmlSession } from './session';
import { pxmlStatus } from './status';

export const MAX_FLASH_FILE_BYTES = 256 * 1024 * 1024;
/** How long a printer gets to refuse a reboot. */
const REACTION_MS = 1000;
const RECHECK_MS = 100;

const flashFile = v.pipe(
  v.custom<Buffer>((value) => Buffer.isBuffer(value), 'must be a Buffer with the flash file'),
  v.check(({ length }) => length > 0 && length <= MAX_FLASH_FILE_BYTES, 'must have from 1 byte to 256 MiB'),
);
const bootTimeout = v.optional(wholeNumber(1, MAX_WAIT_MS), 600_000);
const downloadMinutes = v.optional(wholeNumber(1, 60));

/** A printer that goes down at once answers nothing, so silence and a hang-up both mean that it has. */
async function reboot(
  session: PxmlSession,
  type: string,
  minutes: number | undefined,
  patience: number,
): Promise<void> {
  const { channel } = session.requester;
  // Without this, a cable pulled a moment ago would pass for a reboot.
  await unlessRefused(session.ping());
  try {
    await session.requester.tell(
      element('reboot', { type, timeout: minutes }),
      Math.min(channel.timeout, 2 * REACTION_MS),
    );
    await channel.until(() => false, patience);
  } catch (error) {
    if (!(error instanceof ConnectionLost)) throw error;
  }
  // Waiting requests must not be written to a printer that is going down.
  channel.reset('the printer is rebooting');
}

/** Resolves to whether a connection came about that is newer than the call, as one does after a reboot. */
async function comesBack(
  client: PxmlClient,
  ms: number,
  signal: AbortSignal,
  unless = (): boolean => false,
): Promise<boolean> {
  const deadline = performance.now() + ms;
  const seen = new Set([client.state]);
  const note = (state: LinkState): unknown => seen.add(state);
  const isBack = (): boolean => client.state === 'connected' && seen.size > 1;
  client.on('state', note);
  try {
    while (!isBack() && !unless() && performance.now() < deadline && !signal.aborted) await delay(RECHECK_MS);
    return isBack();
  } finally {
    client.off('state', note);
  }
}

const notSeen = (reason: string): Error =>
  outcomeUnknown(`the file was sent, but the printer has not been seen again: ${reason}`);

async function download(
  client: PxmlClient,
  { data, timeout, bootTimeout }: { data: Buffer; timeout?: number; bootTimeout: number },
  { signal, progress }: RunOptions & { signal: AbortSignal },
): Promise<{ bytes: number; version: unknown }> {
  progress?.('rebooting');
  await client.enqueue((session) => reboot(session, 'download', timeout, client.timeout), { signal });
  const port = await client.openPort({ name: 'download', hangUpIsReceipt: false }, bootTimeout, signal);
  const brokeOff = (): Error =>
    outcomeUnknown(
      `the download broke off: ${port.failure ?? port.leftBecause ?? `the printer took no data for ${bootTimeout} ms`}`,
    );
  try {
    if (!(await port.write([data], bootTimeout, (percent) => progress?.(`sending ${percent}%`))))
      throw brokeOff();
    progress?.('rebooting');
    const isBack = await comesBack(client, bootTimeout, signal, () => port.failure !== undefined);
    if (port.failure !== undefined) throw brokeOff();
    if (!isBack) throw notSeen(client.reason ?? 'it has not rebooted');
    const info = await unlessRefused(pxmlStatus.info.invoke(client, {}, { signal })).catch(
      (error: unknown) => {
        throw notSeen(messageOf(error));
      },
    );
    return { bytes: data.length, version: info?.version ?? null };
  } finally {
    port.abandon('the download has ended');
  }
}

/** The printer reboots at the last command, and may not close the print port first. */
async function activate(client: PxmlClient, bootTimeout: number, signal: AbortSignal): Promise<Sent> {
  const { port: number } = await client.locate();
  const commands = ['CONFIG-MPI_SELECT;PXML', 'CONFIG-PXML_PORT;ETHERNET', `CONFIG-PXML_PORT_NUM;${number}`];
  const data = Buffer.from(setupBlock(...commands));
  const port = await client.openPort({ name: 'print', hangUpIsReceipt: true }, client.timeout, signal);
  const back = comesBack(client, bootTimeout, signal, () => port.wasTaken);
  await port.write([data], client.timeout);
  if (!(await port.taken(REACTION_MS))) client.connect();
  const isDone = (await back) || port.wasTaken;
  port.abandon('the activation has ended');
  if (isDone) return { sent: true, bytes: data.length };
  throw outcomeUnknown(
    'the commands were written, but the printer has neither taken them nor come back with PXML',
  );
}

/** The actions of `pxml-control`. */
export const pxmlControl = {
  cancel: defineAction(
    {
      summary: 'Stop sending, and discard all data in the printer, the label being printed included',
      fields: {},
      returns: '{sent: true}',
    },
    (client: PxmlClient, _input, options) =>
      client.enqueue(async (session) => {
        await session.flush(await client.ports());
        return { sent: true };
      }, options),
  ),

  reboot: queuedAction(
    {
      summary:
        'Reboot: plainly, into download mode, with the factory configuration, or optimising flash; needs the password',
      fields: {
        type: v.optional(choice(['reset', 'download', 'factory', 'optimize']), 'reset'),
        timeout: downloadMinutes,
      },
      textField: 'type',
      example: { type: 'reset' },
      returns: '{sent: true, type}',
    },
    async (session: PxmlSession, { type, timeout }) => {
      await reboot(session, type, type === 'download' ? timeout : undefined, REACTION_MS);
      return { sent: true, type };
    },
  ),

  download: defineAction(
    {
      summary:
        'Load a flash file or firmware, given as a Buffer, and wait until the printer is back; needs the password',
      fields: {
        data: flashFile,
        timeout: downloadMinutes,
        bootTimeout,
      },
      payloadField: 'data',
      returns: '{bytes, version}',
    },
    (client: PxmlClient, input, { signal, progress }) =>
      client.lane.run({
        signal,
        kind: 'download',
        run: (stop) => download(client, input, { signal: stop, progress }),
      }),
  ),

  activate: defineAction(
    {
      summary: 'Switch the management port to PXML, through the print port; the printer then reboots',
      fields: { bootTimeout },
      returns: '{sent: true, bytes}',
    },
    (client: PxmlClient, input, { signal }) =>
      client.lane.run({ signal, kind: 'activate', run: (stop) => activate(client, input.bootTimeout, stop) }),
  ),
};
