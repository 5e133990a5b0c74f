/** The summary that a flow can use without knowing WIMS. */
import type { SubunitState } from './model/enumerations';
import { fitToSchema } from './model/fit';
import type { Extension } from './model/layout';
import type { FinisherSupply, MarkerSupply, SubunitKind, Subunits } from './model/subunits';

/**
 * `error`: it says that it cannot print until someone acts. `offline`: it does not answer.
 * One that answers but cannot be read is a `warning`, since flows branch on these four.
 */
export type ConditionState = 'ok' | 'warning' | 'error' | 'offline';

export interface Alert {
  /** `info` needs no attention: a sleeping printer, or something that is over. */
  severity: 'info' | 'warning' | 'error';
  text: string;
  /** The device's own name or number for it. */
  code?: string;
  subunit?: { kind: SubunitKind | 'markerSupplies' | 'finisherSupplies'; id: number };
}

export interface Supply {
  description: string | null;
  /** What is left; for a receptacle, the space that is left. A low number is bad for both. */
  percent: number | null;
  level: number | null;
  maxCapacity: number | null;
  unit: string | null;
  type: string | null;
  /** Whether it fills up, as a waste container does. */
  receptacle: boolean | null;
  /** Some is left, but the device does not say how much. */
  someLeft: boolean;
  /** The head that it is in, for a coder's cartridge. */
  printhead?: number;
}

/** A coder's cartridges may all have one name. */
export function supplyName({ description, printhead, type }: Supply): string {
  const name = description ?? inWords(type ?? 'supply');
  return printhead === undefined ? name : `Head ${printhead}: ${name}`;
}

export interface ConditionReport {
  state: ConditionState;
  /** Whether all that decides the state was read. If not, the printer may be better or worse than it says. */
  complete: boolean;
  /** What needs attention, the worst first. */
  alerts: string[];
  supplies: Supply[];
  lifeCount: number | null;
  lifeCountUnit: string | null;
  model: string | null;
  serialNumber: string | null;
  alertDetails: Alert[];
  subunits: Subunits;
}

/** What an adapter learns from a device. */
export interface Findings {
  readonly subunits: Subunits;
  readonly alerts: readonly Alert[];
  readonly model?: string | null;
  readonly serialNumber?: string | null;
  readonly life?: { readonly count?: number; readonly unit?: string };
  /** In place of those in `subunits`, from a device that is more exact than the schema. */
  readonly supplies?: Supply[];
}

const SEVERITIES = ['error', 'warning', 'info'] as const;
const UNREADABLE = 'unreadable';
const WASTE_WORDS = /\bwaste|\brest(toner|tinte)|\bmaintenance (box|tank)/i;

/** For what decides the state and could not be read. It rules out `ok`, and blames no part of the printer. */
export function unreadable(reason: string): Alert {
  return { severity: 'warning', text: `Its condition cannot be read: ${reason}`, code: UNREADABLE };
}

export function isUnreadable({ code }: Alert): boolean {
  return code === UNREADABLE;
}

/** The XML has only subunits, so the connection becomes one to say what went wrong. */
function withConnection(subunits: Subunits, alerts: readonly Alert[], states: SubunitState[]): Subunits {
  if (alerts.length === 0) return subunits;
  const others = subunits.vendorSubunits ?? [];
  const id = Math.max(0, ...others.map(({ status }) => status.id)) + 1;
  const status = { id, states, elements: alerts.flatMap(({ text }) => named({ alert: text })) };
  return { ...subunits, vendorSubunits: [...others, { status, description: { info: 'Connection' } }] };
}

export function buildReport(findings: Findings): ConditionReport {
  const unread = findings.alerts.filter(isUnreadable);
  const subunits = fitToSchema(
    withConnection(findings.subunits, unread, ['Unknown', 'WarningAlerts', 'Online']),
  );
  const alertDetails = SEVERITIES.flatMap((level) =>
    findings.alerts.filter(({ severity }) => severity === level),
  );
  const worst = alertDetails[0]?.severity;
  const { count, unit } = findings.life ?? {};
  return {
    state: worst === undefined || worst === 'info' ? 'ok' : worst,
    complete: unread.length === 0,
    alerts: [...new Set(alertDetails.filter(({ severity }) => severity !== 'info').map(({ text }) => text))],
    supplies: findings.supplies ?? listSupplies(subunits),
    lifeCount: count ?? null,
    lifeCountUnit: count === undefined ? null : stated(unit),
    model: stated(findings.model),
    serialNumber: stated(findings.serialNumber),
    alertDetails,
    subunits,
  };
}

export function offlineReport(reason: string): ConditionReport {
  const alerts: Alert[] = [
    { severity: 'error', text: `Offline: ${reason}`, subunit: { kind: 'vendorSubunits', id: 1 } },
  ];
  const subunits = withConnection({}, alerts, ['Unknown', 'CriticalAlerts', 'Offline']);
  return { ...buildReport({ subunits, alerts }), state: 'offline', complete: false };
}

/** The report on a device that answers, but gave nothing of use. */
export function unreadableReport(reason: string): ConditionReport {
  return buildReport({ subunits: {}, alerts: [unreadable(reason)] });
}

/** Extensions, for the values that are there. */
export function named(values: Record<string, string | number | boolean | null | undefined>): Extension[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value == null || value === '' ? [] : { name, value: String(value) },
  );
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `inputMediaSupplyLow` and `INK_EMPTY`, as words. */
export function inWords(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
}

function stated(text: string | null | undefined): string | null {
  const trimmed = text?.trim() ?? '';
  return trimmed === '' || trimmed === 'Unknown' ? null : trimmed;
}

function listSupplies({ markers = [], finishers = [] }: Subunits): Supply[] {
  return [...markers, ...finishers].flatMap(({ status }) => (status.supplies ?? []).map(summariseSupply));
}

export function summariseSupply({ status, description }: MarkerSupply | FinisherSupply): Supply {
  const { currentLevel: level = null } = status;
  const maxCapacity = description?.maxCapacity ?? null;
  const [unit, type] = [stated(description?.capacityUnit), stated(description?.type)];
  const byType = type === null || type === 'Other' ? null : type.startsWith('Waste');
  const wasteAt = (description?.info ?? '').search(WASTE_WORDS);
  // A toner's name may mention the waste box that comes with it.
  const isWaste = (byType === null ? wasteAt >= 0 : wasteAt === 0) || byType;
  const kind = description?.class;
  return {
    description: description?.info ?? null,
    percent: percentOf(level, maxCapacity, unit),
    level,
    maxCapacity,
    unit,
    type,
    receptacle:
      kind === 'ReceptacleThatIsFilled' || (kind === 'SupplyThatIsConsumed' ? isWaste === true : isWaste),
    someLeft: status.currentLevelBasis === 'AtLeastOne',
  };
}

function percentOf(level: number | null, maxCapacity: number | null, unit: string | null): number | null {
  if (level === null) return null;
  if (maxCapacity) return Math.min(100, Math.round((10_000 * level) / maxCapacity) / 100);
  return unit === 'Percent' && level <= 100 ? level : null;
}
