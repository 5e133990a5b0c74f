/** Rows of MIB tables, with readers that give nothing for a value that is missing or of no use. */
import { MIB_2, type SnmpValue, type SnmpValues } from '../tables/values';
import type { CounterBasis, SubunitState } from '../../../wims/model/enumerations';
import type { Decode } from './charsets';

const AVAILABILITY: readonly SubunitState[] = [
  'AvailableAndIdle',
  'UnavailableAndOnRequest',
  'AvailableAndStandby',
  'UnavailableAndBroken',
  'AvailableAndActive',
  'Unknown',
  'AvailableAndBusy',
  'Unknown',
];

export class Row {
  readonly cells = new Map<number, SnmpValue>();

  constructor(
    readonly id: number,
    private readonly decode: Decode,
  ) {}

  /** Of any numeric type, or digits sent as text. */
  number(column: number): number | undefined {
    const value = this.cells.get(column);
    if (typeof value !== 'object') return typeof value === 'number' ? value : undefined;
    return /^\s*-?\d{1,15}\s*$/.test(value.toString('latin1')) ? Number(value.toString('latin1')) : undefined;
  }

  /** Negative values are no amounts: they go to `basis`. */
  amount(column: number): number | undefined {
    const value = this.number(column);
    return value !== undefined && value >= 0 ? value : undefined;
  }

  /** `hasSome`: the column defines -3. */
  basis(column: number, hasSome = false): CounterBasis | undefined {
    const value = this.number(column);
    if (value === undefined) return undefined;
    return value >= 0
      ? 'Actual'
      : value === -1
        ? 'Other'
        : value === -3 && hasSome
          ? 'AtLeastOne'
          : 'Unknown';
  }

  bytes(column: number): Buffer | undefined {
    const value = this.cells.get(column);
    return typeof value === 'object' ? value : undefined;
  }

  text(column: number): string | undefined {
    const value = this.cells.get(column);
    return typeof value === 'object' ? this.decode(value) : value?.toString();
  }

  /** A number that the enumeration lacks is `Other`. */
  name<Name extends string>(
    column: number,
    names: Readonly<Record<number, Name>>,
  ): Name | 'Other' | undefined {
    const value = this.number(column);
    return value === undefined ? undefined : (names[value] ?? 'Other');
  }

  /** The MIB's flags are 3 and 4. */
  flag(column: number, whenTrue = 3): boolean | undefined {
    const value = this.number(column);
    return value === 3 || value === 4 ? value === whenTrue : undefined;
  }

  states(column: number): SubunitState[] {
    const mask = this.amount(column);
    if (mask === undefined || mask > 126) return ['Unknown'];
    const flags: [boolean, SubunitState][] = [
      [(mask & 8) !== 0, 'WarningAlerts'],
      [(mask & 16) !== 0, 'CriticalAlerts'],
      [true, mask & 32 ? 'Offline' : 'Online'],
      [(mask & 64) !== 0, 'Transitioning'],
    ];
    return [AVAILABILITY[mask & 7] ?? 'Unknown', ...flags.flatMap(([isSet, state]) => (isSet ? state : []))];
  }
}

/** One printer's part of an agent's values. */
export class Mib {
  constructor(
    private readonly values: SnmpValues,
    /** Its `hrDeviceIndex`. */
    readonly device: number,
    private readonly decode: Decode,
  ) {}

  get hasPrinterMib(): boolean {
    return [...this.values.keys()].some((oid) => oid.startsWith(`${MIB_2}.43.`));
  }

  withDecoder(decode: Decode): Mib {
    return new Mib(this.values, this.device, decode);
  }

  /** A table that is indexed by device and row. `entry` is its OID below mib-2. */
  table(entry: string): Row[] {
    return this.collect(entry, (arcs) =>
      arcs.length === 2 && arcs[0] === this.device ? arcs[1] : undefined,
    );
  }

  /** With `isNeeded`, an empty table gets a row 1 for its children to belong to. */
  tableOrStandIn(entry: string, isNeeded: boolean): Row[] {
    const rows = this.table(entry);
    return rows.length === 0 && isNeeded ? [new Row(1, this.decode)] : rows;
  }

  /** A table with one index. */
  plainTable(entry: string): Row[] {
    return this.collect(entry, (arcs) => (arcs.length === 1 ? arcs[0] : undefined));
  }

  /** One row of such a table; by default this device's. It is empty if there is none. */
  row(entry: string, id = this.device): Row {
    return this.plainTable(entry).find((row) => row.id === id) ?? new Row(id, this.decode);
  }

  private collect(entry: string, idOf: (index: number[]) => number | undefined): Row[] {
    const prefix = `${MIB_2}.${entry}.`;
    const rows = new Map<number, Row>();
    for (const [oid, value] of this.values) {
      if (!oid.startsWith(prefix)) continue;
      const [column = 0, ...index] = oid.slice(prefix.length).split('.').map(Number);
      const id = idOf(index);
      if (id === undefined) continue;
      const row = rows.get(id) ?? new Row(id, this.decode);
      rows.set(id, row);
      row.cells.set(column, value);
    }
    return [...rows.values()].sort((first, second) => first.id - second.id);
  }
}
