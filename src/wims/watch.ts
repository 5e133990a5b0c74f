import { setTimeout as delay } from 'node:timers/promises';
import { Alarm } from '../link/alarm';
import type { Client } from '../link/client';
import { type ConditionAdapter, readConditionWith } from './condition';
import type { ConditionReport } from './report';

/** One reading serves a burst of events. */
const SETTLE_MS = 50;

/** Network counters move with every reading, this one's own included. */
function essence(report: ConditionReport): string {
  const isNoise = /^((in|out)(Octets|UnicastPackets|Discards|Errors|UnknownProtocols)|lastChangeDate)$/;
  // The words for why it is offline vary from one attempt to the next.
  return report.state === 'offline'
    ? report.state
    : JSON.stringify(report, (key, value: unknown) => (isNoise.test(key) ? undefined : value));
}

export interface WatchOptions {
  /** The pause between two readings without an event, in ms. */
  readonly interval: number;
  readonly onChange: (report: ConditionReport) => void;
  readonly onError?: (error: unknown) => void;
}

/** Reports the condition now and at each change, until the returned function is called. Readings never overlap. */
export function watchConditionWith<Own extends Client>(
  adapter: ConditionAdapter<Own>,
  client: Own,
  { interval, onChange, onError }: WatchOptions,
): () => void {
  const stopping = new AbortController();
  const { signal } = stopping;
  const isStopped = (): boolean => signal.aborted;
  const alarm = new Alarm();
  const listen = (events: string[]): (() => void) => client.subscribe({ events }, () => alarm.ring());
  const subscriptions = [listen(adapter.events)];
  const run = async (): Promise<void> => {
    let last: string | undefined;
    while (!isStopped()) {
      try {
        const report = await readConditionWith(adapter, client, { signal }).catch((error: unknown) => {
          // What was last said no longer stands, so the next report is news.
          last = undefined;
          throw error;
        });
        const more = subscriptions.length === 1 ? adapter.eventsOfModel?.(report) : undefined;
        if (more) subscriptions.push(listen(more));
        const isNew = last !== (last = essence(report));
        if (isNew && !isStopped()) onChange(report);
      } catch (error) {
        if (!isStopped()) onError?.(error);
      }
      await alarm.sleep(interval);
      await delay(SETTLE_MS, undefined, { signal }).catch(() => undefined);
    }
  };
  void run();
  return () => {
    stopping.abort();
    for (const unsubscribe of subscriptions.splice(0)) unsubscribe();
    alarm.ring();
  };
}
