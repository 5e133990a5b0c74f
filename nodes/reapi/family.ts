import { ReapiClient } from '../../src/devices/reapi';
import type { Device } from '../common/device';

/** What every REA-PI flow node has in common. */
export const REAPI_FAMILY = {
  appearance: { color: '#dcc08f', icon: 'markline-coder.svg' },
  deviceTypes: ['reapi-device'],
  targetOf: (device: Device): ReapiClient => device.clientOf(ReapiClient),
};

export const LABEL_PICKS = { group: 'groups', object: 'objects', content: 'contents' } as const;
