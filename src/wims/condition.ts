import { EposClient } from '../devices/epos';
import { MarklineError } from '../errors';
import { PxmlClient } from '../devices/pxml';
import { ReapiClient } from '../devices/reapi';
import { SnmpClient } from '../devices/snmp';
import { examineEpos } from '../devices/epos/condition';
import { examinePxml } from '../devices/pxml/condition';
import { examineReapi } from '../devices/reapi/condition';
import { buildReport, type ConditionReport, failureReport, type Findings } from './report';
import { examineSnmp } from '../devices/snmp/condition';

export type AnyPrinter = PxmlClient | ReapiClient | EposClient | SnmpClient;

export interface Adapter {
  examine(signal: AbortSignal): Promise<Findings>;
  /** The events after which the condition may be another. */
  readonly events: string[];
}

export function isPrinter(client: unknown): client is AnyPrinter {
  return [PxmlClient, ReapiClient, EposClient, SnmpClient].some((kind) => client instanceof kind);
}

export function adapterFor(client: AnyPrinter): Adapter {
  if (client instanceof PxmlClient)
    return { examine: (signal) => examinePxml(client, signal), events: ['engine', 'fault', 'display'] };
  if (client instanceof EposClient)
    return { examine: (signal) => examineEpos(client, signal), events: ['status'] };
  if (client instanceof SnmpClient)
    return { examine: (signal) => examineSnmp(client, signal), events: ['connection'] };
  return {
    examine: (signal) => examineReapi(client, signal),
    events: ['GETCARTRIDGES', 'GETPRINTSTATUS', 'JOBSET', 'JOBSTARTED', 'JOBSTOPPED'],
  };
}

/** A device that cannot be reached gives the state `offline`. It fails only if `signal` aborts or the queue is full. */
export async function readCondition(
  client: AnyPrinter,
  { signal }: { signal?: AbortSignal } = {},
): Promise<ConditionReport> {
  const offline = (): ConditionReport => failureReport('offline', `Offline: ${client.reason ?? 'no answer'}`);
  const isOffline = (): boolean => client.state === 'disconnected';
  if (isOffline()) return offline();
  // A request would wait for the device to come back, and the answer is wanted now.
  const waiting = new AbortController();
  const giveUp = (): void => {
    if (isOffline() || signal?.aborted) waiting.abort();
  };
  const events: {
    on(event: 'state', listener: () => void): unknown;
    off(event: 'state', listener: () => void): unknown;
  } = client;
  events.on('state', giveUp);
  signal?.addEventListener('abort', giveUp);
  try {
    return buildReport(await adapterFor(client).examine(waiting.signal));
  } catch (error) {
    if (!(error instanceof MarklineError) || signal?.aborted || client.state === 'closed') throw error;
    if (client.state !== 'connected') return offline();
    if (error.code === 'NOT_SENT') throw error;
    return failureReport('error', `Its condition cannot be read: ${error.message}`);
  } finally {
    events.off('state', giveUp);
    signal?.removeEventListener('abort', giveUp);
  }
}
