/** The subunits that hold and move paper. The numbers are the MIB's columns. */
import * as names from '../../../wims/model/enumerations';
import type { MarkerSupply, SubunitOf } from '../../../wims/model/subunits';
import { named } from '../../../wims/report';
import { mediaSizeName } from './media-size';
import type { Mib, Row } from './table';

const COVER_STATUS = {
  1: 'other',
  2: 'unknown',
  3: 'coverOpen',
  4: 'coverClosed',
  5: 'interlockOpen',
  6: 'interlockClosed',
};

export function capacityOf(
  row: Row,
  column: number,
): { maxCapacityBasis?: names.CounterBasis; maxCapacity?: number } {
  return { maxCapacityBasis: row.basis(column), maxCapacity: row.amount(column) };
}

export function levelOf(
  row: Row,
  column: number,
): { currentLevelBasis?: names.CounterBasis; currentLevel?: number } {
  return { currentLevelBasis: row.basis(column, true), currentLevel: row.amount(column) };
}

/** Name, vendor, model, version, serial number and description stand side by side in both tray tables. */
function nameplate(
  row: Row,
  first: number,
): Record<'name' | 'vendorName' | 'model' | 'version' | 'serialNumber' | 'info', string | undefined> {
  const [name, vendorName, model, version, serialNumber, info] = [0, 1, 2, 3, 4, 5].map((at) =>
    row.text(first + at),
  );
  return { name, vendorName, model, version, serialNumber, info };
}

function measured(row: Row, column: number, unit: string): string | undefined {
  return row.amount(column) ? `${row.amount(column) ?? 0} ${unit}` : undefined;
}

const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(', ');

export function covers(mib: Mib): SubunitOf<'covers'>[] {
  return mib.table('43.6.1.1').map((row) => {
    // An enumeration, although the schema's comment calls it a mask.
    const status = row.name(3, COVER_STATUS) ?? '';
    const state = status.endsWith('Open')
      ? 'UnavailableAndOnRequest'
      : status.endsWith('Closed')
        ? 'AvailableAndIdle'
        : 'Unknown';
    return {
      status: { id: row.id, states: [state], elements: named({ prtCoverStatus: status }) },
      description: { info: row.text(2) },
    };
  });
}

export function inputTrays(mib: Mib): SubunitOf<'inputTrays'>[] {
  return mib.table('43.8.2.1').map((row) => {
    const next = row.basis(25, true);
    return {
      status: {
        id: row.id,
        states: row.states(11),
        security: row.name(19, names.PRESENT_ON_OFF),
        mediaSizeName: mediaSizeName(row, 3, 6) ?? mediaSizeName(row, 3, 4),
        mediaType: row.text(21),
        mediaInfo: joined(measured(row, 20, 'g/m²'), row.text(22), measured(row, 23, 'parts')),
        ...levelOf(row, 10),
        mediaLoadTimeoutBasis: row.basis(24),
        mediaLoadTimeout: row.amount(24),
        nextInputTrayIdBasis: next === 'AtLeastOne' ? 'NotSupported' : next,
        nextInputTrayId: row.amount(25),
      },
      description: {
        type: row.name(2, names.INPUT_TRAY_TYPE) ?? 'Unknown',
        ...nameplate(row, 13),
        capacityUnit: row.name(8, names.CAPACITY_UNIT),
        ...capacityOf(row, 9),
      },
    };
  });
}

export function mediaPaths(mib: Mib): SubunitOf<'mediaPaths'>[] {
  return mib.table('43.13.4.1').map((row) => ({
    status: { id: row.id, states: row.states(11) },
    description: {
      type: row.name(9, names.MEDIA_PATH_TYPE) ?? 'Unknown',
      info: row.text(10),
      maxSpeedUnit: row.name(2, names.MEDIA_PATH_MAX_SPEED_UNIT),
      maxSpeed: row.amount(4),
      maxMediaSizeName: mediaSizeName(row, 3, 5),
      minMediaSizeName: mediaSizeName(row, 3, 7),
    },
  }));
}

export function outputTrays(mib: Mib): SubunitOf<'outputTrays'>[] {
  return mib.table('43.9.2.1').map((row) => {
    const [security, bursting, decollating, pageCollated, offsetStacking] = [13, 21, 22, 23, 24].map(
      (column) => row.name(column, names.PRESENT_ON_OFF),
    );
    return {
      status: {
        id: row.id,
        states: row.states(6),
        remainingCapacityBasis: row.basis(5, true),
        remainingCapacity: row.amount(5),
        stackingOrder: row.name(19, names.OUTPUT_TRAY_STACKING_ORDER),
        pageDeliveryOrientation: row.name(20, names.OUTPUT_TRAY_PAGE_DELIVERY_ORIENTATION),
        ...{ security, bursting, decollating, pageCollated, offsetStacking },
      },
      description: {
        type: row.name(2, names.OUTPUT_TRAY_TYPE) ?? 'Unknown',
        ...nameplate(row, 7),
        capacityUnit: row.name(3, names.CAPACITY_UNIT),
        ...capacityOf(row, 4),
        maxMediaSizeName: mediaSizeName(row, 14, 15),
        minMediaSizeName: mediaSizeName(row, 14, 17),
      },
    };
  });
}

/** Rows by the parent that they point to. One that points nowhere goes to the first, so that it is not lost. */
export function childrenOf(
  parent: Row,
  parents: readonly Row[],
  rows: readonly Row[],
  column: number,
): Row[] {
  const isOrphan = (row: Row): boolean => !parents.some(({ id }) => id === row.number(column));
  return rows.filter((row) => row.number(column) === parent.id || (parent === parents[0] && isOrphan(row)));
}

export function finishers(mib: Mib): SubunitOf<'finishers'>[] {
  const [supplies, inputs] = [mib.table('43.31.1.1'), mib.table('43.32.1.1')];
  const devices = mib.tableOrStandIn('43.30.1.1', supplies.length > 0);
  return devices.map((row) => ({
    status: {
      id: row.id,
      states: row.states(9),
      presentOnOff: row.name(3, names.PRESENT_ON_OFF) ?? 'Unknown',
      currentCapacity: row.amount(6),
      associatedMediaPaths: row.bytes(7)?.toString('hex'),
      associatedOutputTrays: row.bytes(8)?.toString('hex'),
      supplies: childrenOf(row, devices, supplies, 2).map((supply) => ({
        status: {
          id: supply.id,
          ...levelOf(supply, 8),
          mediaInputs: inputs
            .filter((input) => input.number(3) === supply.id)
            .map((input) => ({
              status: {
                id: input.id,
                states: input.states(8),
                security: input.name(12, names.PRESENT_ON_OFF),
                mediaSizeName: mediaSizeName(input, 5, 6),
                mediaType: input.text(15),
                mediaInfo: joined(measured(input, 13, 'g/m²'), measured(input, 14, 'µm')),
              },
              description: {
                type: input.name(4, names.INPUT_TRAY_TYPE) ?? 'Unknown',
                info: input.text(11),
                name: input.text(10),
              },
            })),
        },
        description: { ...describeSupply(supply, 3), colorName: supply.text(9) },
      })),
    },
    description: {
      type: row.name(2, names.FINISHER_TYPE) ?? 'Unknown',
      info: row.text(10),
      capacityUnit: row.name(4, names.CAPACITY_UNIT),
      ...capacityOf(row, 5),
    },
  }));
}

/** Class, type, description, unit and capacity stand side by side in both supply tables. */
export function describeSupply(row: Row, first: number): NonNullable<MarkerSupply['description']> {
  return {
    class: row.name(first, names.MARKER_SUPPLY_CLASS) ?? 'Unknown',
    type: row.name(first + 1, names.MARKER_SUPPLY_TYPE) ?? 'Unknown',
    info: row.text(first + 2),
    capacityUnit: row.name(first + 3, names.MARKER_SUPPLY_CAPACITY_UNIT),
    ...capacityOf(row, first + 4),
  };
}
