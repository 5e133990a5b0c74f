import type { SubunitState } from './model/enumerations';
import type { Extension } from './model/layout';
import type { SubunitKind } from './model/subunits';
import { type Alert, named } from './report';

export interface Activity {
  readonly availability: SubunitState;
  /** Undefined where the device does not say. */
  readonly isOnline?: boolean;
}

export interface SubunitStatus {
  id: number;
  states: SubunitState[];
  elements: Extension[];
}

/** A subunit's status from the alerts that concern it. `more` become further extensions. */
export type StatusOf = (kind: SubunitKind, id: number, more?: Parameters<typeof named>[0]) => SubunitStatus;

export function statusFrom(alerts: readonly Alert[], { availability, isOnline }: Activity): StatusOf {
  return (kind, id, more = {}) => {
    const own = alerts.filter(({ subunit }) => subunit?.kind === kind && subunit.id === id);
    const has = (severity: string): boolean => own.some((alert) => alert.severity === severity);
    const states: (SubunitState | false)[] = [
      has('error') ? 'UnavailableAndBroken' : availability,
      has('warning') && 'WarningAlerts',
      has('error') && 'CriticalAlerts',
      isOnline !== undefined && (isOnline ? 'Online' : 'Offline'),
    ];
    return {
      id,
      states: states.filter((state) => state !== false),
      elements: [...own.flatMap(({ text }) => named({ alert: text })), ...named(more)],
    };
  };
}

export const on = (kind: SubunitKind, id = 1): NonNullable<Alert['subunit']> => ({ kind, id });
