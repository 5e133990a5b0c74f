/** What needs attention, from the alert table, the error bits, the covers, the supplies and the device status. */
import type { Subunits } from '../../../wims/model/subunits';
import { type Alert, sentence, summariseSupply, type Supply } from '../../../wims/report';
import { describeAlertCode, HARMLESS_CODES, LASTING_CODES } from './alert-codes';
import { DEVICE_STATUS, deviceStatus } from './evidence';
import type { Mib } from './table';

type Kind = NonNullable<Alert['subunit']>['kind'];

const GROUPS: Readonly<Record<number, Kind>> = {
  6: 'covers',
  8: 'inputTrays',
  9: 'outputTrays',
  10: 'markers',
  11: 'markerSupplies',
  13: 'mediaPaths',
  14: 'inputChannels',
  15: 'interpreters',
  30: 'finishers',
  31: 'finisherSupplies',
};
const SEVERITIES: Readonly<Record<number, Alert['severity']>> = { 3: 'error', 5: 'warning' };
const REMOVAL = 1801;

/** From the top bit of the first byte on. The `error`s are those that the MIB calls "down". */
const ERROR_BITS: readonly (readonly [code: string, severity: Alert['severity'], text: string])[] = [
  ['lowPaper', 'warning', 'paper low'],
  ['noPaper', 'error', 'paper out'],
  ['lowToner', 'warning', 'toner low'],
  ['noToner', 'error', 'toner empty'],
  ['doorOpen', 'error', 'door open'],
  ['jammed', 'error', 'paper jam'],
  ['offline', 'error', 'switched offline'],
  ['serviceRequested', 'warning', 'service requested'],
  ['inputTrayMissing', 'warning', 'input tray missing'],
  ['outputTrayMissing', 'warning', 'output tray missing'],
  ['markerSupplyMissing', 'error', 'a supply is missing'],
  ['outputNearFull', 'warning', 'output tray almost full'],
  ['outputFull', 'error', 'output tray full'],
  ['inputTrayEmpty', 'warning', 'an input tray is empty'],
  ['overduePreventMaint', 'warning', 'maintenance overdue'],
];

const LOW_PERCENT = 5;
/** An alert that a supply is low is over, if it is as full as this. */
const REFILLED_PERCENT = 50;
const EVENT = 4;

/** Severity 4 records an event, which may be long over. `stillHolds` says which of those count. */
function fromTable(mib: Mib, stillHolds: (event: Alert) => boolean = () => false): Alert[] {
  const rows = mib.table('43.18.1.1');
  const removed = rows.filter((row) => row.number(7) === REMOVAL).flatMap((row) => [row.id, row.number(5)]);
  return rows
    .filter(({ id }) => !removed.includes(id))
    .map((row) => {
      const [code = -1, id = 0, kind] = [row.number(7), row.number(5), GROUPS[row.number(4) ?? 0]] as const;
      const stated = SEVERITIES[row.number(2) ?? 0] ?? 'info';
      const alert: Alert = {
        severity: HARMLESS_CODES.has(code) ? 'info' : stated,
        text: row.text(8) || sentence(describeAlertCode(code) ?? `alert ${code}`),
        code: String(code),
        ...(kind && id > 0 && { subunit: { kind, id } }),
      };
      return row.number(2) === EVENT && stillHolds(alert) ? { ...alert, severity: 'warning' } : alert;
    });
}

/** The bits say "toner" for any marking supply. */
function markingSupply({ markers = [] }: Subunits): string {
  const types = markers
    .flatMap(({ status, description }) => [
      description?.technology,
      ...(status.supplies ?? []).map((supply) => supply.description?.type),
    ])
    .join();
  if (/Toner|Electrophotographic/.test(types)) return 'toner';
  return /Ribbon|ThermalTransfer/.test(types) ? 'ribbon' : types.includes('Ink') ? 'ink' : 'toner or ink';
}

function fromBits(mib: Mib, subunits: Subunits): Alert[] {
  const bytes = mib.row('25.3.5.1').bytes(2) ?? Buffer.alloc(0);
  return ERROR_BITS.filter((_, bit) => ((bytes[bit >> 3] ?? 0) & (0x80 >> (bit & 7))) !== 0).map(
    ([code, severity, text]) => ({
      severity,
      text: sentence(text.replace('toner', markingSupply(subunits))),
      code,
    }),
  );
}

/** Agents older than RFC 3805 have no other severity for a warning that lasts. */
function lastingEvents(mib: Mib, { markers = [] }: Subunits): Alert[] {
  const refilled = markers
    .flatMap(({ status }) => status.supplies ?? [])
    .filter((supply) => (summariseSupply(supply).percent ?? 0) >= REFILLED_PERCENT);
  const isRefilled = ({ subunit }: Alert): boolean =>
    subunit?.kind === 'markerSupplies' && refilled.some(({ status }) => status.id === subunit.id);
  return fromTable(mib, (event) => LASTING_CODES.has(Number(event.code)) && !isRefilled(event));
}

function isLow({ level, percent }: Supply): boolean {
  return level === 0 || (percent !== null && percent <= LOW_PERCENT);
}

/** Some printers list a row for each size of cartridge that fits, and those that are not fitted read 0. */
function standsIn(twin: Supply, supply: Supply): boolean {
  const isSame =
    Boolean(twin.description) && twin.description === supply.description && twin.type === supply.type;
  return isSame && supply.level === 0 && !isLow(twin) && (twin.someLeft || twin.level !== null);
}

function fromSubunits({ covers = [], markers = [] }: Subunits, isRunning: boolean): Alert[] {
  const open = covers.filter(({ status }) => status.states.includes('UnavailableAndOnRequest'));
  const supplies = markers
    .flatMap(({ status }) => status.supplies ?? [])
    .map((supply) => ({ id: supply.status.id, ...summariseSupply(supply) }));
  const low = supplies.filter(isLow).map((supply): Alert => {
    const { id, description, level, receptacle } = supply;
    const condition = `${level === 0 ? '' : 'almost '}${receptacle ? 'full' : 'empty'}`;
    return {
      severity: isRunning && supplies.some((twin) => standsIn(twin, supply)) ? 'info' : 'warning',
      text: `${description || `Supply ${id}`} is ${condition}`,
      subunit: { kind: 'markerSupplies', id },
    };
  });
  return [
    ...open.map(({ status: { id }, description }): Alert => ({
      severity: 'error',
      text: `${description?.info || 'A cover'} is open`,
      subunit: { kind: 'covers', id },
    })),
    ...low,
  ];
}

export function alerts(mib: Mib, subunits: Subunits): Alert[] {
  const listed = fromTable(mib);
  const status = deviceStatus(mib);
  const isListed = ({ subunit }: Alert): boolean =>
    listed.some(
      (other) =>
        other.severity !== 'info' &&
        other.subunit?.kind === subunit?.kind &&
        other.subunit?.id === subunit?.id,
    );
  // "Toner low" adds nothing to "Black toner low".
  const isSaid = ({ severity, text }: Alert): boolean =>
    listed.some(
      (other) => other.severity === severity && other.text.toLowerCase().includes(text.toLowerCase()),
    );
  const others = [
    ...fromBits(mib, subunits).map((bit): Alert => (isSaid(bit) ? { ...bit, severity: 'info' } : bit)),
    ...fromSubunits(subunits, status === DEVICE_STATUS.running).filter((alert) => !isListed(alert)),
  ];
  const isUnexplained =
    (status === DEVICE_STATUS.warning || status === DEVICE_STATUS.down) &&
    [...listed, ...others].every(({ severity }) => severity === 'info');
  const found = [...(isUnexplained ? lastingEvents(mib, subunits) : listed), ...others];
  const has = (severity: Alert['severity']): boolean => found.some((alert) => alert.severity === severity);
  // The panel often says what the objects do not.
  const panel = subunits.consoles?.[0]?.status.displayBuffer.filter(Boolean).join(' ');
  const overall = (severity: Alert['severity'], text: string): Alert[] => [
    ...found,
    { severity, text: panel ? `${text}: ${panel}` : text, code: 'hrDeviceStatus' },
  ];
  if (status === DEVICE_STATUS.down && !has('error')) return overall('error', 'The printer is down');
  if (status === DEVICE_STATUS.warning && !has('error') && !has('warning'))
    return overall('warning', 'The printer reports a warning');
  if (status === DEVICE_STATUS.testing && !has('error'))
    return overall('warning', 'The printer is testing itself');
  // A tray's own status is left aside: an empty spare tray stops nothing. A marker's does.
  if (status !== undefined || has('error')) return found;
  const engine = subunits.markers?.flatMap((marker) => marker.status.states) ?? [];
  if (engine.includes('CriticalAlerts') || engine.includes('UnavailableAndBroken'))
    return overall('error', 'The print engine has a fault');
  if (engine.includes('Offline') && !has('warning')) return overall('warning', 'The print engine is offline');
  return found;
}
