import { ZebraClient } from '../../src/devices/zebra';
import type { Device } from '../common/device';

/** What every Zebra flow node has in common. */
export const ZEBRA_FAMILY = {
  appearance: { color: '#c5ced6', icon: 'markline-label.svg' },
  deviceTypes: ['zebra-printer'],
  targetOf: (device: Device): ZebraClient => device.clientOf(ZebraClient),
};
