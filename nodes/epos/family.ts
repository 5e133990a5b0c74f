import { EposClient } from '../../src/devices/epos';
import type { Device } from '../common/device';

/** What every ePOS flow node has in common. */
export const EPOS_FAMILY = {
  appearance: { color: '#a9d0b5', icon: 'markline-receipt.svg' },
  deviceTypes: ['epos-printer'],
  targetOf: (device: Device): EposClient => device.clientOf(EposClient),
};
