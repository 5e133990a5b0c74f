import { type EposClient, eposDevice, type PrinterCondition } from '.';
import { LOCAL_PRINTER } from './tables/constants';
import type { StatusFlag } from './status';
import type { SubunitKind } from '../../wims/model/subunits';
import { type Alert, type Findings, sentence } from '../../wims/report';
import { on, statusFrom } from '../../wims/states';

const DRAWER = 1;
const DISPLAY = 2;
/** Asking takes the display from other programs for a moment, so it is done rarely. */
const DISPLAY_CACHE_MS = 60_000;

const FAULTS: readonly (readonly [flag: StatusFlag, code: string, text: string, kind: SubunitKind])[] = [
  ['coverOpen', 'EPTR_COVER_OPEN', 'Cover open', 'covers'],
  ['paperEnd', 'EPTR_REC_EMPTY', 'Paper out', 'inputTrays'],
  ['cutterError', 'EPTR_CUTTER', 'Cutter error', 'finishers'],
  ['mechanicalError', 'EPTR_MECHANICAL', 'Mechanical error', 'mediaPaths'],
];

const displays = new WeakMap<
  EposClient,
  { readonly until: number; readonly code: string; readonly description: string }
>();

/** A printer that says it is ready may still have fault bits set, so those count only when it is not. */
function alertsOf({ ready, code, description, status }: PrinterCondition): Alert[] {
  const faults = FAULTS.filter(([flag, own]) => !ready && (code === own || status?.[flag]));
  const alerts = faults.map(([, own, text, kind]): Alert => ({
    severity: 'error',
    text,
    code: own,
    subunit: on(kind),
  }));
  if (!ready && !faults.some(([, own]) => own === code))
    alerts.push({ severity: 'error', text: sentence(description), code, subunit: on('markers') });
  if (status?.paperNearEnd && (ready || !status.paperEnd))
    alerts.push({ severity: 'warning', text: 'Paper low', subunit: on('inputTrays') });
  if (status?.spoolerStopped) alerts.push({ severity: 'warning', text: 'Spooler stopped' });
  return alerts;
}

export async function examineEpos(client: EposClient, signal: AbortSignal): Promise<Findings> {
  const condition = await client.enqueue((session) => session.condition(LOCAL_PRINTER), { signal });
  let display = displays.get(client);
  if (!display || performance.now() > display.until) {
    display = {
      ...(await client.run(eposDevice.displayStatus, {}, { signal })),
      until: performance.now() + DISPLAY_CACHE_MS,
    };
    displays.set(client, display);
  }
  const hasDisplay = display.code === '' || display.code === 'DEVICE_IN_USE';
  const alerts = alertsOf(condition);
  const { ready, status: bits } = condition;
  const status = statusFrom(alerts, {
    availability: bits && !bits.noResponse ? 'AvailableAndIdle' : 'Unknown',
    isOnline: ready,
  });
  const isOut = alerts.some(({ code }) => code === 'EPTR_REC_EMPTY');
  const level = isOut
    ? ({ currentLevelBasis: 'Actual', currentLevel: 0 } as const)
    : ({ currentLevelBasis: ready ? 'AtLeastOne' : 'Unknown' } as const);
  return {
    alerts,
    supplies: [
      {
        description: 'Paper roll',
        percent: isOut ? 0 : null,
        level: isOut ? 0 : null,
        maxCapacity: null,
        unit: null,
        type: null,
        receptacle: false,
        someLeft: ready,
      },
    ],
    subunits: {
      covers: [{ status: status('covers', 1) }],
      // No bit says whether a model has a cutter.
      finishers: [
        {
          status: { ...status('finishers', 1), presentOnOff: bits?.cutterError ? 'On' : 'Unknown' },
          description: { type: 'SeparationCutter' },
        },
      ],
      inputTrays: [
        { status: { ...status('inputTrays', 1), ...level }, description: { type: 'ContinuousRoll' } },
      ],
      markers: [{ status: status('markers', 1) }],
      mediaPaths: [{ status: status('mediaPaths', 1) }],
      vendorSubunits: [
        ...(bits
          ? [
              {
                status: status('vendorSubunits', DRAWER, { pin3: bits.drawerPinHigh ? 'high' : 'low' }),
                description: { info: 'Cash drawer connector' },
              },
            ]
          : []),
        ...(hasDisplay
          ? [{ status: status('vendorSubunits', DISPLAY), description: { info: 'Customer display' } }]
          : []),
      ],
    },
  };
}
