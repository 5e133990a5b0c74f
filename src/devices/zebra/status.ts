import { defineAction } from '../../actions/action';
import { MarklineError } from '../../errors';
import type { ZebraClient } from './client';
import type { Printer } from './printer';
import {
  counter,
  type HostStatus,
  IDENTITY,
  type Identity,
  LABEL_COUNT,
  SERIAL_NUMBER,
  UPTIME,
  VALID_TAGS,
  VOID_TAGS,
} from './questions';
import { obstacleOf } from './state';

export interface ZebraStatus extends HostStatus {
  /** It has no error and is not paused. */
  ready: boolean;
}

export interface ZebraInfo extends Identity {
  serialNumber: string | null;
}

export const STATUS_RESULT = '{ready, paused, errors: [], warnings: [], queued, labelsLeft, labelWaiting, …}';

export function summarise(status: HostStatus): ZebraStatus {
  return { ready: obstacleOf(status) === undefined, ...status };
}

export function lacking(what: string): MarklineError {
  const text = `the printer answers its status, but no question about ${what}. Its model or firmware lacks this.`;
  return new MarklineError('DEVICE_REFUSED', text, { message: 'no answer' });
}

export async function askInfo(printer: Printer): Promise<ZebraInfo | undefined> {
  const identity = await printer.ifAble('identity', IDENTITY);
  return (
    identity && { ...identity, serialNumber: (await printer.ifAble('serialNumber', SERIAL_NUMBER)) || null }
  );
}

export const statusActions = {
  status: defineAction(
    {
      summary: 'Whether it can print, its errors and warnings, and the formats that wait',
      fields: {},
      returns: STATUS_RESULT,
    },
    (client: ZebraClient, _input, options) =>
      client.enqueue(async (printer, status) => summarise(await printer.complete(status)), options),
  ),

  info: defineAction(
    {
      summary: 'Model, firmware, resolution and serial number',
      fields: {},
      returns: '{model, firmware, dpi, memoryKb, options: [], serialNumber}',
    },
    async (client: ZebraClient, _input, options) => {
      const info = await client.afterJobs(askInfo, options);
      if (!info) throw lacking('its identity');
      return info;
    },
  ),

  counters: defineAction(
    {
      summary: 'Its lifetime counters and uptime; null for those that it lacks',
      fields: {},
      returns: '{labels, mediaMarks, lengthCm, validTags, voidTags, uptimeSeconds}',
    },
    (client: ZebraClient, _input, options) =>
      client.afterJobs(async (printer) => {
        const ask = async (question: typeof UPTIME): Promise<number | null> =>
          (await printer.ifAble('variables', question)) ?? null;
        return {
          labels: await ask(LABEL_COUNT),
          mediaMarks: await ask(counter('media_marker_count')),
          lengthCm: await ask(counter('total_print_length')),
          validTags: await ask(VALID_TAGS),
          voidTags: await ask(VOID_TAGS),
          uptimeSeconds: await ask(UPTIME),
        };
      }, options),
  ),
};
