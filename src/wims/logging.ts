/** How a device's log learns of its connection and its faults. */
import type { Client } from '../link/client';
import type { Condition } from '../link/device-client';
import type { DeviceLog } from '../link/log';
import type { Sighting } from '../link/log/faults';
import type { ConditionAdapter } from './condition';
import { type Alert, type ConditionReport, isUnreadable } from './report';

/** What the client knows of the device's faults at this moment, without asking. */
export function ownCondition<Own extends Client>(
  { faults }: ConditionAdapter<Own>,
  { condition }: Own,
): Condition | undefined {
  return condition && (faults?.isTelling?.(condition) ?? true) ? condition : undefined;
}

/** It never connects the device, and ends when the client closes. */
export function logClient<Own extends Client>(
  adapter: ConditionAdapter<Own>,
  client: Own,
  log: DeviceLog,
  address: string,
): void {
  const { faults } = adapter;
  let isListening = false;
  client.on('state', (state, reason = '') => {
    if (state === 'disconnected') log.disconnected(reason);
    if (state !== 'connected') return;
    log.connected(address);
    if (!isListening) faults?.listen?.(client, log);
    isListening = true;
  });
  if (faults?.listen) return;
  client.on('condition', () => {
    const condition = ownCondition(adapter, client);
    if (condition) log.hear(condition);
  });
}

/** What could not be read proves no end, and an error may hide the warnings. */
export function sightingIn(alerts: readonly Alert[]): Sighting {
  const [error = [], warning = []] = ['error', 'warning'].map((level) =>
    alerts.filter((alert) => alert.severity === level && !isUnreadable(alert)).map(({ text }) => text),
  );
  const isComplete = !alerts.some(isUnreadable);
  return {
    error: error.length > 0 || isComplete ? error : undefined,
    warning: warning.length > 0 || (isComplete && error.length === 0) ? warning : undefined,
  };
}

export function logReport<Own>(
  { faults }: ConditionAdapter<Own>,
  log: DeviceLog | undefined,
  { state, alertDetails }: ConditionReport,
): void {
  if (state !== 'offline') log?.see(sightingIn(alertDetails.filter((alert) => !faults?.isHeard?.(alert))));
}
