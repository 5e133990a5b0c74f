/** What a status means for a job, and for the person who looks at it. */
import type { Condition } from '../../link/device-client';
import type { HostStatus, Troubles } from './questions';
import { textOf } from './tables/conditions';

/** What keeps the printer from printing until somebody sees to it. */
export function obstacleOf({ errors, paused }: HostStatus): string | undefined {
  if (errors.length > 0) return errors.map(textOf).join(', ');
  return paused ? 'paused' : undefined;
}

export function isIdle({ queued, labelsLeft, partialFormat }: HostStatus): boolean {
  return queued === 0 && labelsLeft === 0 && !partialFormat;
}

export function withTroubles(status: HostStatus, more: Troubles | undefined): HostStatus {
  const all = (kind: keyof Troubles): string[] => [...new Set([...status[kind], ...(more?.[kind] ?? [])])];
  return { ...status, errors: all('errors'), warnings: all('warnings') };
}

export function conditionOf(status: HostStatus): Condition {
  const obstacle = obstacleOf(status);
  if (obstacle !== undefined)
    return { level: status.errors.length > 0 ? 'error' : 'warning', text: obstacle };
  if (status.warnings.length > 0) return { level: 'warning', text: status.warnings.map(textOf).join(', ') };
  return { level: 'ok', text: isIdle(status) ? 'idle' : 'printing' };
}
