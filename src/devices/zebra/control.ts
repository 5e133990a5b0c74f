/** The printer answers none of these commands, so its status shows what has come of them. */
import { setTimeout as delay } from 'node:timers/promises';
import { defineAction } from '../../actions/action';
import { MarklineError, outcomeUnknown } from '../../errors';
import type { ZebraClient } from './client';
import type { Printer } from './printer';
import type { HostStatus } from './questions';
import { isIdle, obstacleOf } from './state';
import { STATUS_RESULT, summarise, type ZebraStatus } from './status';

const RECHECK_MS = 50;
const CANCELLED = 'it was cancelled';

async function until(
  client: ZebraClient,
  printer: Printer,
  isDone: (status: HostStatus) => boolean,
  otherwise: string,
): Promise<ZebraStatus> {
  const deadline = performance.now() + client.timeout;
  for (;;) {
    const status = await printer.status();
    if (isDone(status)) return summarise(await printer.complete(status));
    if (performance.now() > deadline)
      throw outcomeUnknown(`the request was sent, but ${otherwise}`, summarise(status));
    await delay(RECHECK_MS);
  }
}

export const controlActions = {
  pause: defineAction(
    { summary: 'Pause after the label under way', fields: {}, returns: STATUS_RESULT },
    (client: ZebraClient, _input, options) =>
      client.enqueue((printer) => {
        printer.port.tell('~PP');
        return until(client, printer, ({ paused }) => paused, 'the printer has not paused');
      }, options),
  ),

  resume: defineAction(
    { summary: 'End a pause', fields: {}, returns: STATUS_RESULT },
    (client: ZebraClient, _input, options) =>
      client.enqueue((printer, status) => {
        if (status.errors.length > 0) {
          const text = `the printer cannot resume (${String(obstacleOf(status))}). Clear the fault first.`;
          throw new MarklineError('DEVICE_REFUSED', text, summarise(status));
        }
        printer.port.tell('~PS');
        return until(client, printer, ({ paused }) => !paused, 'the printer is still paused');
      }, options),
  ),

  cancel: defineAction(
    {
      summary:
        "Stop sending, and discard all formats in the printer, other senders' too; the label under way is finished",
      fields: {},
      returns: STATUS_RESULT,
    },
    async (client: ZebraClient, _input, options) => {
      client.ports.adopt(await client.locate());
      // A job in send-only mode holds the port, so it goes first.
      return client.ports.discard(CANCELLED, () =>
        client.enqueue((printer) => {
          printer.port.discard(CANCELLED);
          printer.port.tell('~JA~JX');
          client.job?.noteCancel();
          return until(client, printer, isIdle, 'its buffer has not emptied');
        }, options),
      );
    },
  ),
};
