import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { configNode, flag } from '../../src/actions/fields';
import { EposClient, EposSimulator } from '../../src/devices/epos';
import { paperWidthField, transportField } from '../../src/devices/epos/client';
import { EPOS_PORTS, isSecure } from '../../src/devices/epos/tables/constants';
import type { ClientOptions } from '../../src/link/options';
import { epos } from '../../src/devices/epos/family';
import { deviceNode } from '../common/device-node';
import { dataFolder } from '../common/node-module';
import { tlsOptionsOf } from '../common/tls';

function idFileOf(RED: NodeAPI, { name, host, port }: ClientOptions): string {
  const key = createHash('sha256')
    .update(JSON.stringify([name, host, port]))
    .digest('hex');
  return join(dataFolder(RED), 'epos', `${key.slice(0, 16)}.id`);
}

export = deviceNode({
  type: 'epos-printer',
  family: epos,
  port: ({ transport }) => EPOS_PORTS[transport],
  settings: {
    transport: transportField,
    tls: v.optional(configNode('tls-config')),
    paperWidth: paperWidthField,
    simulateSpooler: v.optional(flag, false),
  },
  shownWhen: { tls: ['transport', 'tls', 'https'] },
  credentials: {},
  createClient: (options, { transport, tls, paperWidth }, _credentials, { RED, isDraft }) => {
    if (options.locate) return new EposClient({ ...options, transport, paperWidth });
    const secure = tls !== undefined && isSecure(transport) ? tlsOptionsOf(RED, tls) : undefined;
    const idFile = isDraft ? undefined : idFileOf(RED, options);
    return new EposClient({ ...options, transport, paperWidth, tls: secure, idFile });
  },
  createSimulator: ({ transport, paperWidth, simulateSpooler }) =>
    new EposSimulator({ transport, paperWidth, spooler: simulateSpooler }),
});
