import type { Node, NodeAPI } from 'node-red';
import type { CodePool } from '../../src/codes';
import { invalidInput, messageOf } from '../../src/errors';
import { PrintQueue, type QueuePrinter } from '../../src/queue';
import { queueSettings } from '../../src/queue/options';
import { whyNoTeam } from '../../src/queue/printers';
import { gatewayId } from '../codes/gateway-id';
import { poolOf, pools } from '../codes/pools';
import { areFlowsStopping, onFlowsStarted } from '../common/deploys';
import { readNames } from '../common/event-node';
import { sourceOf } from '../common/log';
import {
  dataFolder,
  type NodeModule,
  readCredentials,
  readSettings,
  type SavedNode,
} from '../common/node-module';
import { printerLists } from '../common/registry';
import { DEVICE_NODES } from '../devices';
import { Home } from './homes';
import { Printers } from './printers';
import { nodeSettings, readStore } from './queue-settings';
import { type DeployedQueue, queues } from './queues';

const PRINTER_TYPES = DEVICE_NODES.filter(({ family }) => family.spooling).map(
  ({ description }) => description.type,
);

const SAME_FAILURE_MS = 10_000;

function report(node: Node, label: string, queue: PrintQueue, printers: Printers): void {
  let reason: string | null = null;
  let lastFailure = { text: '', at: 0 };
  queue.on('warning', (text) => node.warn(`${label}: ${text}`));
  queue.on('condition', (printer, condition) => printers.deviceOf(printer)?.log?.see(condition));
  queue.on('confirmed', (printer, labels) => {
    const device = printers.deviceOf(printer);
    if (device) device.confirmedPrints += labels;
  });
  queue.on('failure', (printer, error, job) => {
    printers.deviceOf(printer)?.log?.failure(error, sourceOf(node));
    const failure = { text: `${printer.client.name}: ${error.message}`, at: performance.now() };
    // All the labels in a printer fail together.
    if (failure.text === lastFailure.text && failure.at - lastFailure.at < SAME_FAILURE_MS) return;
    lastFailure = failure;
    node.warn(`${label}: job ${job} needs attention: ${failure.text}`);
  });
  queue.on('change', () => {
    const { reason: now, paused } = queue.status;
    if (now === reason) return;
    reason = now;
    if (now === null) node.log(`${label}: it goes on`);
    else node.warn(`${label}: ${paused ? 'paused' : 'held up'}: ${now}`);
  });
}

function twinsOf(own: DeployedQueue): DeployedQueue[] {
  return [...queues.values()].filter((other) => other !== own && other.place === own.place);
}

/** Tells what is only known when all config nodes have started. */
function review(node: Node, own: DeployedQueue, printers: readonly QueuePrinter[]): void {
  const { label } = own;
  const [twin] = twinsOf(own);
  const problem = own.problem();
  if (problem !== undefined) node.error(`${label}: its settings are wrong: ${problem}`);
  else if (twin && twin.problem() === undefined)
    node.warn(`"${label}" and "${twin.label}" are one queue: each prints the other's jobs too.`);
  if (printers.length < own.printers().length)
    node.warn(
      `${label}: ${own.printers().length - printers.length} of its printers are missing, disabled or set up wrongly.`,
    );
  if (new Set(printers.map(({ simulated }) => simulated)).size > 1)
    node.warn(`${label}: some of its printers are simulated, so a job can be done without a real label.`);
}

function poolFor(saved: SavedNode): CodePool | undefined {
  const { pool } = readSettings(nodeSettings, saved);
  if (pool !== undefined && !pools.has(pool)) throw invalidInput('its pool is missing or disabled.');
  return pool === undefined ? undefined : poolOf(pool).open();
}

function deploy(RED: NodeAPI, node: Node, saved: SavedNode, label: string): DeployedQueue {
  const { options, place } = readStore(RED, saved, readCredentials(node));
  const isShared = options.store === 'postgres';
  const home = new Home(RED, options.markFile, node.id);
  const { standing } = home;
  const flow = typeof saved.z === 'string' ? saved.z : '';
  const printers = new Printers([...new Set(readNames(saved.printers))], flow, ({ client }) =>
    queue.release(client),
  );
  let rival: DeployedQueue | undefined;
  let isHome = standing === 'own';
  const problem = (): string | undefined => {
    // A copied node keeps its name, and would print one line's jobs on another. The original may be restarting.
    const twin = twinsOf(own).find((other) => String(other.printers()) !== String(printers.ids));
    rival = isShared || isHome ? undefined : (twin ?? (areFlowsStopping() ? rival : undefined));
    if (rival)
      return `"${rival.label}" keeps its jobs in the same file, but has other printers. Give this queue another name, and empty "Stored as" and "File".`;
    const unfit = whyNoTeam(printers.current);
    return unfit && `${unfit}.`;
  };
  const whyPauseAtStart = (): string | undefined => {
    if (problem() !== undefined || (standing === 'other' && twinsOf(own).length > 0)) return undefined;
    const former = home.claim();
    isHome = true;
    if (former !== undefined)
      node.warn(
        `${label}: it had another store until now (${former}). The jobs and keys in that one stay there.`,
      );
    return standing === 'other' && !isShared
      ? 'another queue node has left these jobs. Look at them, and resume'
      : undefined;
  };
  const queue: PrintQueue = new PrintQueue({
    ...readSettings(queueSettings, saved),
    ...options,
    pool: poolFor(saved),
    owner: `${gatewayId(dataFolder(RED), isShared)} ${node.id}`,
    printers: () => (problem() === undefined ? printers.current : []),
    whyPauseAtStart,
  });
  const own: DeployedQueue = { label, queue, place, printers: () => printers.ids, problem };
  if (options.store !== 'postgres') node.log(`${label}: its jobs are in ${options.file}`);
  report(node, label, queue, printers);
  let lastReview = '';
  const unfollow = onFlowsStarted(() => {
    queue.stir();
    const standing = JSON.stringify([
      problem(),
      twinsOf(own).length,
      printers.current.map(({ simulated }) => simulated),
    ]);
    if (lastReview !== (lastReview = standing)) review(node, own, printers.current);
  });
  node.on('close', (done: () => void) => {
    unfollow();
    void queue.close().then(() => {
      printers.close();
      done();
    });
  });
  return own;
}

export = {
  description: {
    kind: 'config',
    type: 'print-queue',
    deviceTypes: PRINTER_TYPES,
    settings: nodeSettings,
    credentials: { url: { type: 'password' } },
    shownWhen: { file: ['store', 'sqlite'], url: ['store', 'postgres'] },
  },
  start(node, saved, RED) {
    const label = node.name || 'print queue';
    try {
      queues.set(node.id, deploy(RED, node, saved, label));
    } catch (error) {
      node.error(`${label}: its settings are wrong: ${messageOf(error)}`);
      queues.set(node.id, { label, printers: () => [], problem: () => messageOf(error) });
    }
    printerLists.set(node.id, () => queues.get(node.id)?.printers() ?? []);
    node.on('close', () => {
      queues.delete(node.id);
      printerLists.delete(node.id);
    });
  },
} satisfies NodeModule;
