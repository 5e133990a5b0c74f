import { pxmlProbe } from '../../probe';
import { PxmlClient } from '../../pxml';
import { PXML_PORT } from '../../pxml/ports';
import { PxmlSimulator } from '../../simulator';
import { type Family, prober } from '../family';

export const pxml: Family = {
  port: PXML_PORT,
  simulate: {
    options: { password: 'TEXT' },
    create: ({ password }) => new PxmlSimulator({ password }),
  },
  probe: prober({}, (common) => new PxmlClient(common), pxmlProbe),
};
