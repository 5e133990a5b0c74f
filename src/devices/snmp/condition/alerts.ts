/** What needs attention, from the alert table, the error bits, the covers, the supplies and the device status. */
import type { Subunits } from '../../../wims/model/subunits';
import { type Alert, sentence, summariseSupply } from '../../../wims/report';
import { describeAlertCode, HARMLESS_CODES } from './alert-codes';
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
const [WARNING, DOWN] = [3, 5];

function fromTable(mib: Mib): Alert[] {
  const rows = mib.table('43.18.1.1');
  const removed = rows.filter((row) => row.number(7) === REMOVAL).flatMap((row) => [row.id, row.number(5)]);
  return rows
    .filter(({ id }) => !removed.includes(id))
    .map((row) => {
      const [code = -1, id = 0, kind] = [row.number(7), row.number(5), GROUPS[row.number(4) ?? 0]] as const;
      // Severity 4 records a one-off event, which may be long over.
      const stated = SEVERITIES[row.number(2) ?? 0] ?? 'info';
      return {
        severity: HARMLESS_CODES.has(code) ? 'info' : stated,
        text: row.text(8) || sentence(describeAlertCode(code) ?? `alert ${code}`),
        code: String(code),
        ...(kind && id > 0 && { subunit: { kind, id } }),
      };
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

function fromSubunits({ covers = [], markers = [] }: Subunits): Alert[] {
  const open = covers.filter(({ status }) => status.states.includes('UnavailableAndOnRequest'));
  const low = markers
    .flatMap(({ status }) => status.supplies ?? [])
    .flatMap((supply): Alert | [] => {
      const { description, percent, level, receptacle } = summariseSupply(supply);
      if (level !== 0 && (percent === null || percent > LOW_PERCENT)) return [];
      const condition = `${level === 0 ? '' : 'almost '}${receptacle ? 'full' : 'empty'}`;
      const { id } = supply.status;
      return {
        severity: 'warning',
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
  const found = [
    ...listed,
    ...fromBits(mib, subunits).map((bit): Alert => (isSaid(bit) ? { ...bit, severity: 'info' } : bit)),
    ...fromSubunits(subunits).filter((alert) => !isListed(alert)),
  ];
  const status = mib.row('25.3.2.1').number(5);
  const has = (severity: Alert['severity']): boolean => found.some((alert) => alert.severity === severity);
  // The panel often says what the objects do not.
  const panel = subunits.consoles?.[0]?.status.displayBuffer.filter(Boolean).join(' ');
  const overall = (severity: Alert['severity'], text: string): Alert[] => [
    ...found,
    { severity, text: panel ? `${text}: ${panel}` : text, code: 'hrDeviceStatus' },
  ];
  if (status === DOWN && !has('error')) return overall('error', 'The printer is down');
  if (status === WARNING && !has('error') && !has('warning'))
    return overall('warning', 'The printer reports a warning');
  // A tray's own status is left aside: an empty spare tray stops nothing. A marker's does.
  const isBroken = subunits.markers?.some(({ status }) => status.states.includes('CriticalAlerts'));
  if (status === undefined && isBroken && !has('error'))
    return overall('error', 'The print engine has a fault');
  const isMute =
    status === undefined &&
    found.length === 0 &&
    !subunits.markers?.length &&
    mib.row('25.3.5.1').cells.size === 0;
  return isMute
    ? [{ severity: 'warning', text: 'The device answers, but reports no printer condition' }]
    : found;
}
