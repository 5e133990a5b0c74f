import type { FaultSource } from '../../wims/condition';
import type { SubunitKind } from '../../wims/model/subunits';
import type { Alert, Findings } from '../../wims/report';
import { on, statusFrom } from '../../wims/states';
import type { ZebraClient } from './client';
import { findCounts } from './counters';
import type { HostStatus } from './questions';
import { isIdle } from './state';
import { askInfo } from './status';
import { textOf } from './tables/conditions';

/** The rest concern the head and the ribbon, or the printer as a whole. */
const KIND_OF: Readonly<Record<string, SubunitKind>> = {
  paperOut: 'inputTrays',
  paperNearEnd: 'inputTrays',
  headOpen: 'covers',
  cutterFault: 'finishers',
  motorTooHot: 'mediaPaths',
  calibrate: 'mediaPaths',
};

function alertsOf({ errors, warnings, paused, labelWaiting }: HostStatus): Alert[] {
  const alert = (severity: Alert['severity'], code: string): Alert => ({
    severity,
    text: textOf(code),
    code,
    subunit: on(KIND_OF[code] ?? 'markers'),
  });
  const alerts = [
    ...errors.map((code) => alert('error', code)),
    ...warnings.map((code) => alert('warning', code)),
  ];
  // A fault pauses the printer too.
  if (paused && errors.length === 0) alerts.push({ severity: 'warning', text: 'Paused', code: 'paused' });
  if (labelWaiting)
    alerts.push({ severity: 'info', text: 'A label waits to be taken', code: 'labelWaiting' });
  return alerts;
}

export function examineZebra(client: ZebraClient, signal: AbortSignal): Promise<Findings> {
  return client.enqueue(
    async (printer, first) => {
      const state = await printer.complete(first);
      const info = await askInfo(printer);
      // The question may wait behind the labels.
      const counts = isIdle(state) && !client.job ? await findCounts(printer, false) : undefined;
      const alerts = alertsOf(state);
      const status = statusFrom(alerts, {
        availability: isIdle(state) ? 'AvailableAndIdle' : 'AvailableAndActive',
        isOnline: !state.paused,
      });
      const resolution =
        info &&
        ({
          addressabilityUnit: 'TenThousandthsOfInches',
          addressabilityBasis: 'Actual',
          feedAddressability: info.dpi,
          crossFeedAddressability: info.dpi,
        } as const);
      const hasCutter =
        state.errors.includes('cutterFault') || info?.options.some((option) => /CUTTER/i.test(option));
      return {
        alerts,
        model: info?.model,
        serialNumber: info?.serialNumber,
        life: counts && { count: counts.labels, unit: 'Sheets' },
        subunits: {
          covers: [{ status: status('covers', 1) }],
          finishers: hasCutter
            ? [
                {
                  status: { ...status('finishers', 1), presentOnOff: 'On' },
                  description: { type: 'SeparationCutter' },
                },
              ]
            : [],
          inputTrays: [{ status: status('inputTrays', 1) }],
          markers: [{ status: { ...status('markers', 1), ...resolution } }],
          mediaPaths: [{ status: status('mediaPaths', 1) }],
        },
      };
    },
    { signal },
  );
}

/** The heartbeat's status has no place for some faults, so after a gap it cannot end one by itself. */
export const zebraFaults: FaultSource<ZebraClient> = {
  listen(client, log) {
    let asking = 0;
    const hear = (): void => {
      if (asking === 0 && client.condition) log.hear(client.condition);
    };
    const catchUp = (): void => {
      if (client.state !== 'connected' || !log.hasFault()) return;
      asking++;
      void client
        .inTurn(async (printer) => printer.complete(await printer.status()))
        // A failure shows in the client's state.
        .catch(() => undefined)
        .finally(() => {
          asking--;
          hear();
        });
    };
    client.on('state', catchUp).on('condition', hear);
    catchUp();
  },
};
