import * as v from 'valibot';
import { defineAction, queuedAction, type RunOptions } from '../../actions/action';
import { choice, wholeNumber } from '../../actions/fields';
import { ConnectionLost, hasCode, messageOf, outcomeUnknown, unlessRefused } from '../../errors';
import { MAX_WAIT_MS } from '../../link/options';
import { element } from '../../xml';
import type { PxmlClient } from './client';
import { pause } from './data-port';
import { sendData, setupBlock } from './print';
import type { PxmlSession } from './session';
import { pxmlStatus } from './status';

export const MAX_FLASH_FILE_BYTES = 256 * 1024 * 1024;
/** How long a printer gets to refuse a reboot, or to end a cancelled job by itself. */
const REACTION_MS = 1000;
const RECHECK_MS = 100;

const flashFile = v.pipe(
  v.custom<Buffer>((value) => Buffer.isBuffer(value), 'must be a Buffer with the flash file'),
  v.check(({ length }) => length > 0 && length <= MAX_FLASH_FILE_BYTES, 'must have from 1 byte to 256 MiB'),
);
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

async function waitWhile(condition: () => boolean, ms: number, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + ms;
  while (condition() && performance.now() < deadline) await pause(RECHECK_MS, signal);
}

async function download(
  client: PxmlClient,
  { data, timeout, bootTimeout }: { data: Buffer; timeout?: number; bootTimeout: number },
  { signal, progress }: RunOptions & { signal: AbortSignal },
): Promise<{ bytes: number; version: unknown }> {
  progress?.('rebooting');
  await client.enqueue((session) => reboot(session, 'download', timeout, client.timeout), { signal });
  const port = await client.openPort('download', bootTimeout, signal);
  const failure = await port.send([data], bootTimeout, (percent) => progress?.(`sending ${percent}%`));
  if (failure !== undefined) throw outcomeUnknown(`the download broke off (${failure})`);
  progress?.('rebooting');
  try {
    // A connection that is up now dates from before the reboot that ends the download.
    await waitWhile(() => client.state === 'connected', client.timeout, signal);
    await waitWhile(() => client.state !== 'connected', bootTimeout, signal);
    const info = await unlessRefused(pxmlStatus.info.invoke(client, {}, { signal }));
    return { bytes: data.length, version: info?.version ?? null };
  } catch (error) {
    const reason = hasCode(error, 'NOT_SENT') ? (client.reason ?? 'the wait was ended') : messageOf(error);
    throw outcomeUnknown(`the file was sent, but the printer has not been seen again: ${reason}`);
  }
}

/** The actions of `pxml-control`. */
export const pxmlControl = {
  cancel: queuedAction(
    {
      summary: 'Discard all data in the printer, the label being printed included',
      fields: {},
      returns: '{sent: true}',
    },
    async (session: PxmlSession) => {
      const { job } = session;
      await session.requester.tell(element('cancel', { type: 'all' }));
      job?.giveUpSoon('it was cancelled', REACTION_MS);
      return { sent: true };
    },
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
        bootTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), 600_000),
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
      fields: {},
      returns: '{sent: true, bytes}',
    },
    (client: PxmlClient, _input, { signal }) =>
      client.lane.run({
        signal,
        kind: 'send',
        run: async (stop) => {
          const { port } = await client.locate();
          const commands = setupBlock(
            'CONFIG-MPI_SELECT;PXML',
            'CONFIG-PXML_PORT;ETHERNET',
            `CONFIG-PXML_PORT_NUM;${port}`,
          );
          return sendData(client, Buffer.from(commands), client.timeout, stop);
        },
      }),
  ),
};
