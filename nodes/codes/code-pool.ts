import type { Node, NodeAPI } from 'node-red';
import { CodePool } from '../../src/codes/pool';
import { invalidInput, messageOf } from '../../src/errors';
import { type NodeModule, readCredentials, type SavedNode } from '../common/node-module';
import { poolSettings, readPool } from './pool-settings';
import { type DeployedPool, pools } from './pools';

function deploy(RED: NodeAPI, node: Node, saved: SavedNode): DeployedPool {
  const label = node.name || 'code pool';
  try {
    const { options, isTest } = readPool(RED, saved, readCredentials(node));
    const pool = new CodePool(options);
    if (options.store !== 'postgres') node.log(`${label}: its ledger is ${options.file}`);
    node.on('close', (done: () => void) => void pool.close().then(done));
    return { id: node.id, label, isTest, open: () => pool };
  } catch (error) {
    const problem = invalidInput(`the pool's settings are wrong: ${messageOf(error)}`);
    node.error(`${label}: ${problem.message}`);
    const open = (): never => {
      throw problem;
    };
    return { id: node.id, label, isTest: false, open };
  }
}

export = {
  description: {
    kind: 'config',
    type: 'code-pool',
    settings: poolSettings,
    credentials: { url: { type: 'password' } },
    shownWhen: { file: ['store', 'sqlite'], url: ['store', 'postgres'] },
  },
  start(node, saved, RED) {
    pools.set(node.id, deploy(RED, node, saved));
    node.on('close', () => pools.delete(node.id));
  },
} satisfies NodeModule;
