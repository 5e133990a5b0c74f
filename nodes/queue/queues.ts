import type { NodeStatus } from 'node-red';
import { configNode } from '../../src/actions/fields';
import { invalidInput } from '../../src/errors';
import type { PrintQueue } from '../../src/queue';
import { conditionStatus, WRONG_SETTINGS } from '../common/status';

/** A `print-queue` config node, as the flow nodes see it. */
export interface DeployedQueue {
  readonly label: string;
  /** Absent if the settings are wrong. */
  readonly queue?: PrintQueue;
  /** Equal for two nodes that share their jobs. */
  readonly place?: string;
  /** The ids of its printers. */
  printers(): readonly string[];
  /** What is wrong with it now. */
  problem(): string | undefined;
}

export const queues = new Map<string, DeployedQueue>();

export const QUEUE_APPEARANCE = { color: '#e3c98f', icon: 'markline-queue.svg' };
export const queueSetting = { queue: configNode('print-queue') };

export function deployedQueue(id: unknown): DeployedQueue {
  const deployed = typeof id === 'string' ? queues.get(id) : undefined;
  if (!deployed) throw invalidInput("the node's queue is missing or disabled. Choose a queue in the node.");
  return deployed;
}

export function openQueue(deployed: DeployedQueue): PrintQueue {
  const problem = deployed.problem();
  if (deployed.queue && problem === undefined) return deployed.queue;
  throw invalidInput(`the queue's settings are wrong: ${String(problem)}`);
}

export function queueStatus(id: unknown): NodeStatus {
  const deployed = typeof id === 'string' ? queues.get(id) : undefined;
  if (!deployed?.queue || deployed.problem() !== undefined) return WRONG_SETTINGS;
  const { condition } = deployed.queue;
  if (!condition) return { fill: 'yellow', shape: 'ring', text: 'starting' };
  const isSimulated = deployed.queue.printers().some(({ simulated }) => simulated);
  return conditionStatus({ ...condition, text: `${condition.text}${isSimulated ? ' (simulated)' : ''}` });
}

const STATUS_EVERY_MS = 200;

/** Calls back now, and soon after each change, until the returned function is called. */
export function followQueue(id: unknown, show: () => void): () => void {
  const queue = typeof id === 'string' ? queues.get(id)?.queue : undefined;
  let timer: NodeJS.Timeout | undefined;
  const soon = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      show();
    }, STATUS_EVERY_MS);
  };
  queue?.on('change', soon);
  show();
  return () => {
    clearTimeout(timer);
    queue?.off('change', soon);
  };
}
