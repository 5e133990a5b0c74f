import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Node, NodeAPI } from 'node-red';
import { CodePool } from '../../src/codes/pool';
import { surveyPool } from '../../src/codes/survey';
import { declareUse } from '../../src/codes/usage';
import { invalidInput, messageOf } from '../../src/errors';
import { dataFolder, type NodeModule, readCredentials, type SavedNode } from '../common/node-module';
import { gatewayId } from './gateway-id';
import { poolSettings, readPool } from './pool-settings';
import { type DeployedPool, pools } from './pools';

/** Tells at the start what a person should know of the ledger, without making one that is not there yet. */
async function review(node: Node, pool: CodePool): Promise<void> {
  const { label, ledger } = pool;
  // Another gateway's claims may still be under way. In a SQLite file, those from before this start are not.
  const before = pool.file === undefined ? undefined : Date.now();
  const told = new Set<CodePool>();
  const warnOfTwins = (): void => {
    for (const twin of pool.twins.filter((other) => !told.has(other))) {
      told.add(twin);
      node.warn(
        `"${label}" and "${twin.label}" are one ledger, or copies of one, so they have the same codes. ` +
          'Use one pool node for both, or give each a ledger of its own.',
      );
    }
  };
  warnOfTwins();
  if (!pool.exists && !existsSync(ledger.log.file ?? '')) return;
  await declareUse(pool);
  const { hold, openClaims } = await surveyPool(pool, before);
  warnOfTwins();
  if (hold) node.error(`${label}: ${hold.message}`);
  if (openClaims)
    node.warn(
      `${label}: claims left open: ${openClaims.count}, the first since ${openClaims.since}. ` +
        'List them with the action openClaims, check the products, and settle them.',
    );
}

function deploy(RED: NodeAPI, node: Node, saved: SavedNode): DeployedPool {
  const label = node.name || 'code pool';
  try {
    const neighbours = (): CodePool[] => [...pools.values()].flatMap(({ pool }) => pool ?? []);
    const options = readPool(RED, saved, readCredentials(node));
    const gateway = { id: gatewayId(dataFolder(RED), options.store === 'postgres'), name: hostname() };
    const pool = new CodePool({ ...options, neighbours, gateway });
    let isClosed = false;
    pool.on('notice', (text) => node.log(`${label}: ${text}`));
    pool.on('warning', (text) => node.warn(`${label}: ${text}`));
    if (pool.file !== undefined) node.log(`${label}: its ledger is ${pool.file}`);
    review(node, pool).catch((error: unknown) => {
      if (!isClosed) node.warn(`${label}: ${messageOf(error)}`);
    });
    node.on('close', (done: () => void) => {
      isClosed = true;
      void pool.close().then(done);
    });
    return { id: node.id, label, isTest: pool.isTest, pool, open: () => pool };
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
