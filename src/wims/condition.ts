import { CHECK_BEFORE_RESENDING, MarklineError } from '../errors';
import type { Client } from '../link/client';
import type { Condition } from '../link/device-client';
import type { DeviceLog } from '../link/log';
import {
  type Alert,
  buildReport,
  type ConditionReport,
  type Findings,
  offlineReport,
  unreadableReport,
} from './report';

export type FaultTaker = Pick<DeviceLog, 'hear' | 'hasFault'>;

/** How a device's log learns of faults, where the client's `condition` and the reports are not all there is to it. */
export interface FaultSource<Own> {
  /** Whether this condition of the client says anything of faults. By default each does. */
  isTelling?(condition: Condition): boolean;
  /** Takes the place of the client's `condition` event, from the first connection on. It must lock nothing. */
  listen?(client: Own, log: FaultTaker): void;
  /** Whether a report's alert only repeats what `listen` has heard. */
  isHeard?(alert: Alert): boolean;
  /** What the result or the error of the family's print action says. */
  afterPrint?(input: Readonly<Record<string, unknown>>, outcome: unknown): Condition | undefined;
}

export interface ConditionAdapter<Own> {
  /** What it could not read, and might have changed the state, it gives as an `unreadable` alert. */
  examine(client: Own, signal: AbortSignal): Promise<Findings>;
  /** The events after which the condition may be another. */
  readonly events: string[];
  /** More of them, which other models would refuse. */
  eventsOfModel?(report: ConditionReport): string[] | undefined;
  /** How often it is worth reading unasked, in ms, where a reading is costly. */
  readonly every?: number;
  readonly faults?: FaultSource<Own>;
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
