import * as v from 'valibot';
import { configNode } from '../../src/actions/fields';
import { ZebraClient, ZebraSimulator } from '../../src/devices/zebra';
import { zebra } from '../../src/devices/zebra/family';
import { transportField, ZEBRA_PORTS } from '../../src/devices/zebra/tables/transports';
import { deviceNode } from '../common/device-node';
import { tlsOptionsOf } from '../common/tls';

export = deviceNode({
  type: 'zebra-printer',
  family: zebra,
  port: ({ transport }) => ZEBRA_PORTS[transport],
  settings: { transport: transportField, tls: v.optional(configNode('tls-config')) },
  shownWhen: { tls: ['transport', 'tls'] },
  credentials: {},
  exclusive: true,
  createClient: (options, { transport, tls }, _credentials, { RED }) => {
    const isConfigured = tls !== undefined && transport === 'tls' && !options.locate;
    return new ZebraClient({ ...options, transport, tls: isConfigured ? tlsOptionsOf(RED, tls) : undefined });
  },
  createSimulator: ({ transport }) => new ZebraSimulator({ transport }),
});
