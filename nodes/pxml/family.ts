import { PxmlClient } from '../../src/devices/pxml';
import type { Device } from '../common/device';

/** What every PXML flow node has in common. */
export const PXML_FAMILY = {
  appearance: { color: '#a6c8d9', icon: 'markline-label.svg' },
  deviceTypes: ['pxml-printer'],
  targetOf: (device: Device): PxmlClient => device.clientOf(PxmlClient),
};
