import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import * as v from 'valibot';
import { choice, flag, name } from '../../src/actions/fields';
import { CodePool, DEFAULT_LEDGER } from '../../src/codes/pool';
import { invalidInput, messageOf } from '../../src/errors';
import { dataFolder, nodeModule, readCredentials, readSettings, type SavedNode } from '../common/node-module';
import { type DeployedPool, pools } from './pools';

const settings = {
  store: v.optional(choice(['sqlite', 'postgres']), 'sqlite'),
  ledger: v.optional(name),
  file: v.optional(name),
  test: v.optional(flag, false),
};
const credentials = { url: { type: 'password' } } as const;

/** Users' ledgers are found by this name, so it never changes. The hash keeps `A` and `a` apart on any disk. */
function defaultFile(RED: NodeAPI, ledger: string): string {
  const hash = createHash('sha256').update(ledger).digest('hex').slice(0, 8);
  return join(
    dataFolder(RED),
    'pools',
    `${ledger
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 40)}-${hash}.sqlite`,
  );
}

function deploy(RED: NodeAPI, node: Node, saved: SavedNode): DeployedPool {
  const label = node.name || 'code pool';
  try {
    const { store, ledger = node.name || DEFAULT_LEDGER, file, test } = readSettings(settings, saved);
    const path = resolve(RED.settings.userDir ?? '', file ?? defaultFile(RED, ledger));
    const pool = new CodePool(
      store === 'sqlite' ? { file: path } : { store, ledger, url: readCredentials(node).url ?? '' },
    );
    if (store === 'sqlite') node.log(`${label}: its ledger is ${path}`);
    node.on('close', (done: () => void) => void pool.close().then(done));
    return { id: node.id, label, isTest: test, open: () => pool };
  } catch (error) {
    const problem = invalidInput(`the pool's settings are wrong: ${messageOf(error)}`);
    node.error(`${label}: ${problem.message}`);
    const open = (): never => {
      throw problem;
    };
    return { id: node.id, label, isTest: false, open };
  }
}

export = nodeModule(
  {
    kind: 'config',
    type: 'code-pool',
    settings,
    credentials,
    shownWhen: { file: ['store', 'sqlite'], url: ['store', 'postgres'] },
  },
  (RED) => {
    function PoolNode(this: Node, saved: SavedNode): void {
      RED.nodes.createNode(this, saved);
      pools.set(this.id, deploy(RED, this, saved));
      this.on('close', () => pools.delete(this.id));
    }
    RED.nodes.registerType('code-pool', PoolNode, { credentials });
  },
);
