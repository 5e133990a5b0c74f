import { CHECK_BEFORE_RESENDING, MarklineError } from '../errors';
import type { Client } from '../link/client';
import { buildReport, type ConditionReport, type Findings, offlineReport, unreadableReport } from './report';

export interface ConditionAdapter<Own> {
  /** What it could not read, and might have changed the state, it gives as an `unreadable` alert. */
  examine(client: Own, signal: AbortSignal): Promise<Findings>;
  /** The events after which the condition may be another. */
  readonly events: string[];
  /** More of them, which other models would refuse. */
  eventsOfModel?(report: ConditionReport): string[] | undefined;
  /** How often it is worth reading unasked, in ms, where a reading is costly. */
  readonly every?: number;
}

/** A reading changes nothing, so it cannot have been carried out. */
function withoutAdvice(message: string): string {
  return message.replace(CHECK_BEFORE_RESENDING, '').trimEnd();
}

/** A device that cannot be reached gives the state `offline`. It fails only if `signal` aborts or the queue is full. */
export async function readConditionWith<Own extends Client>(
  adapter: ConditionAdapter<Own>,
  client: Own,
  { signal }: { signal?: AbortSignal } = {},
): Promise<ConditionReport> {
  const offline = (): ConditionReport => offlineReport(client.reason ?? 'no answer');
  const isOffline = (): boolean => client.state === 'disconnected';
  if (isOffline()) return offline();
  // A request would wait for the device to come back, and the answer is wanted now.
  const waiting = new AbortController();
  const giveUp = (): void => {
    if (isOffline() || signal?.aborted) waiting.abort();
  };
  client.on('state', giveUp);
  signal?.addEventListener('abort', giveUp);
  try {
    return buildReport(await adapter.examine(client, waiting.signal));
  } catch (error) {
    if (!(error instanceof MarklineError) || signal?.aborted || client.state === 'closed') throw error;
    if (client.state !== 'connected') return offline();
    if (error.code === 'NOT_SENT') throw error;
    return unreadableReport(withoutAdvice(error.message));
  } finally {
    client.off('state', giveUp);
    signal?.removeEventListener('abort', giveUp);
  }
}
