import { randomUUID } from 'node:crypto';
import { isList, isPlainObject } from '../../src/actions/check';
import { surveyPool } from '../../src/codes/survey';
import { messageOf } from '../../src/errors';
import type { AnySimulator } from '../../src/family/simulator';
import { type DeployedPool, pools } from '../codes/pools';
import type { Device } from '../common/device';
import { devices } from '../common/registry';
import { activityOf } from '../common/status';
import type { DeviceView, Overview, PoolView, QueueView, SimulatorView } from '../common/views';
import { type DeployedQueue, queues, queueStatus } from '../queue/queues';
import { conditionOf } from './condition';
import { renewReadings } from './readings';
import { importProgress } from './upload';

const POOL_EVERY_MS = 2000;
const MAX_LABEL_ROWS = 50;
const MAX_VALUE_LENGTH = 500;

const runs = new WeakMap<object, string>();

function runOf(simulator: object): string {
  const run = runs.get(simulator) ?? randomUUID();
  runs.set(simulator, run);
  return run;
}

function viewSimulator({ family }: Device, simulator: AnySimulator): SimulatorView {
  const { plugged, fault, display } = simulator.state;
  const lines: unknown = isPlainObject(display) ? display.lines : display;
  return {
    plugged: plugged === true,
    faulted: fault !== null,
    printCount: simulator.printCount,
    run: runOf(simulator),
    buttons: family.simulator.buttons,
    label: (family.simulator.lastLabel?.(simulator) ?? [])
      .slice(0, MAX_LABEL_ROWS)
      .map(([name, value]) => [name, value.slice(0, MAX_VALUE_LENGTH)]),
    display: isList(lines) ? lines.map(String) : [],
  };
}

function queuedFor({ client, openRequests }: Device): number {
  if (!client) return 0;
  const jobs = [...queues.values()].filter(({ queue }) => queue?.isPrintingOn(client)).length;
  return Math.max(client.queued, openRequests + jobs);
}

async function viewDevice(device: Device, isOpen: boolean): Promise<DeviceView> {
  const { id, type, label, client } = device;
  const simulator = isOpen ? await device.simulator?.() : undefined;
  if (simulator) client?.connect();
  return {
    id,
    type,
    label,
    make: device.family.make,
    address: device.address,
    simulated: device.simulator !== undefined,
    activity: activityOf(device),
    queued: queuedFor(device),
    ...conditionOf(device),
    simulator: simulator && viewSimulator(device, simulator),
  };
}

const counted = new WeakMap<DeployedPool, { dueAt: number; view: PoolView }>();

/** Answers at once with the latest counts, since a store may be slow or away. */
function viewPool(pool: DeployedPool): PoolView {
  const { id, label } = pool;
  const entry = counted.get(pool) ?? { dueAt: 0, view: { id, label } };
  counted.set(pool, entry);
  const count = async (): Promise<void> => {
    entry.dueAt = Infinity;
    try {
      const { counts, hold, openClaims } = await surveyPool(pool.open());
      entry.view = { id, label, counts, open: openClaims, problem: hold?.message };
    } catch (error) {
      entry.view = { id, label, problem: messageOf(error) };
    }
    entry.dueAt = performance.now() + POOL_EVERY_MS;
  };
  if (performance.now() >= entry.dueAt) void count();
  return { ...entry.view, importing: importProgress(id) };
}

function viewQueue([id, deployed]: [string, DeployedQueue]): QueueView {
  const problem = deployed.problem() ?? deployed.queue?.status.reason ?? undefined;
  return { id, label: deployed.label, status: queueStatus(id), problem };
}

/** `open` holds the ids of the devices whose details are shown. */
export async function readOverview(open: readonly string[]): Promise<Overview> {
  const { all } = devices;
  renewReadings(all);
  return {
    devices: await Promise.all(all.map((device) => viewDevice(device, open.includes(device.id)))),
    pools: Array.from(pools.values(), viewPool),
    queues: Array.from(queues, viewQueue),
  };
}
