import * as v from 'valibot';
import { type EposClient, eposDevice, type PrinterCondition } from '.';
import { LOCAL_PRINTER } from './tables/constants';
import { MarklineError } from '../../errors';
import { describeCode, isAboutRequest } from './result-codes';
import { toCondition } from './session/response';
import { faultCodes, isPrinters, isUnknown, OFFLINE, readStatus, summarise } from './status';
import type { Condition } from '../../link/device-client';
import type { FaultSource } from '../../wims/condition';
import type { SubunitKind } from '../../wims/model/subunits';
import { type Alert, type Findings, sentence, unreadable } from '../../wims/report';
import { on, statusFrom } from '../../wims/states';

const DRAWER = 1;
const DISPLAY = 2;
/** Asking takes the display from other programs for a moment, so it is done rarely. */
const DISPLAY_CACHE_MS = 60_000;

const PARTS = new Map<string, SubunitKind>([
  ['EPTR_COVER_OPEN', 'covers'],
  ['EPTR_REC_EMPTY', 'inputTrays'],
  ['EPTR_CUTTER', 'finishers'],
  ['EPTR_MECHANICAL', 'mediaPaths'],
]);

const displays = new WeakMap<EposClient, { readonly until: number; isThere: boolean }>();

function alertsOf(condition: PrinterCondition): Alert[] {
  const { ready, code, description, status } = condition;
  const spooler: Alert[] = status?.spoolerStopped ? [{ severity: 'warning', text: 'Spooler stopped' }] : [];
  if (isUnknown(condition)) return [unreadable(`${description} (${code})`), ...spooler];
  const codes = new Set([...faultCodes(status), ...(ready || isAboutRequest(code) ? [] : [code])]);
  // Every fault takes it offline.
  if (codes.size > 1) codes.delete(OFFLINE);
  const alerts = Array.from(codes, (own): Alert => ({
    severity: 'error',
    text: sentence(own === OFFLINE ? 'not online' : describeCode(own)),
    code: own,
    subunit: on(PARTS.get(own) ?? 'markers'),
  }));
  if (status?.paperNearEnd && !status.paperEnd)
    alerts.push({ severity: 'warning', text: 'Paper low', subunit: on('inputTrays') });
  return [...alerts, ...spooler];
}

/** Many printers have no display service at all, which says nothing against the printer. */
async function findDisplay(client: EposClient, signal: AbortSignal): Promise<boolean> {
  const known = displays.get(client);
  if (known && performance.now() < known.until) return known.isThere;
  const display = { until: performance.now() + DISPLAY_CACHE_MS, isThere: false };
  try {
    const { ready, code } = await client.run(eposDevice.displayStatus, {}, { signal });
    display.isThere = ready || code === 'DEVICE_IN_USE';
  } catch (error) {
    if (!(error instanceof MarklineError) || signal.aborted) throw error;
  } finally {
    // Also after a silence, which costs the connection.
    displays.set(client, display);
  }
  return display.isThere;
}

export async function examineEpos(client: EposClient, signal: AbortSignal): Promise<Findings> {
  const condition = await client.enqueue((session) => session.condition(LOCAL_PRINTER), { signal });
  const hasDisplay = await findDisplay(client, signal);
  const alerts = alertsOf(condition);
  const { ready } = condition;
  const bits = isPrinters(condition.status) ? condition.status : undefined;
  const status = statusFrom(alerts, {
    availability: bits ? 'AvailableAndIdle' : 'Unknown',
    isOnline: isUnknown(condition) ? undefined : ready,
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
        // That it is there is remembered, so its state is not known.
        ...(hasDisplay
          ? [
              {
                status: statusFrom([], { availability: 'Unknown' })('vendorSubunits', DISPLAY),
                description: { info: 'Customer display' },
              },
            ]
          : []),
      ],
    },
  };
}

const answer = v.object({ code: v.optional(v.string(), ''), status: v.object({ value: v.number() }) });

/** Its other warnings say that the status is unknown, or are about a peripheral. */
function isTelling({ level, text }: Condition): boolean {
  return level !== 'warning' || text === 'paper low';
}

/** Asking takes the printer from other programs, but the answer to a print has its status anyway. */
export const eposFaults: FaultSource<EposClient> = {
  isTelling,
  afterPrint({ deviceId = LOCAL_PRINTER }, outcome) {
    const said = v.safeParse(answer, outcome instanceof Error ? outcome.cause : outcome);
    if (deviceId !== LOCAL_PRINTER || !said.success) return undefined;
    const { code } = said.output;
    const status = readStatus(String(said.output.status.value));
    const condition = summarise(toCondition({ success: code === '', code, status }));
    return isTelling(condition) ? condition : undefined;
  },
};
