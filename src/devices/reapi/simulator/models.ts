import type { DeviceFamily } from '../tables/versions';

/** How the six families differ. */
export interface Model {
  readonly family: DeviceFamily;
  /** The first element of its capabilities, with that element's `Kind` and `MaxNum`. */
  readonly unit: 'PrintHead' | 'LaserUnit' | 'Jet';
  readonly kind: string;
  readonly maxNum: number;
  /** The first protocol version in which it states its capabilities. */
  readonly capabilitiesSince: string;
  /** How many heads count prints. */
  readonly heads: number;
}

export const MODELS: Readonly<Record<DeviceFamily, Model>> = {
  HR: { family: 'HR', unit: 'PrintHead', kind: 'HP-TIJ', maxNum: 2, capabilitiesSince: '3.4', heads: 2 },
  Laser: { family: 'Laser', unit: 'LaserUnit', kind: 'CO2', maxNum: 1, capabilitiesSince: '3.4', heads: 1 },
  DOD: { family: 'DOD', unit: 'Jet', kind: 'DOD', maxNum: 512, capabilitiesSince: '3.8', heads: 2 },
  SC: { family: 'SC', unit: 'Jet', kind: 'CIJ', maxNum: 48, capabilitiesSince: '3.8', heads: 1 },
  GK: { family: 'GK', unit: 'PrintHead', kind: 'GK', maxNum: 4, capabilitiesSince: '3.9', heads: 4 },
  UP: { family: 'UP', unit: 'PrintHead', kind: 'UP', maxNum: 4, capabilitiesSince: '3.9', heads: 4 },
};
