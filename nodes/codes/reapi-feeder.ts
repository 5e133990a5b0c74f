import { hostname } from 'node:os';
import type { Node, NodeAPI } from 'node-red';
import { ReapiFeeder } from '../../src/codes/feeder';
import { feederActions } from '../../src/codes/feeder/actions';
import { feederSettings } from '../../src/codes/feeder/options';
import { invalidInput, messageOf } from '../../src/errors';
import { ActionForm } from '../common/action-form';
import { answerMessages } from '../common/answers';
import { sourceOf } from '../common/log';
import { dataFolder, type NodeModule, readSettings, type SavedNode } from '../common/node-module';
import { Ports } from '../common/ports';
import { devices } from '../common/registry';
import { conditionStatus, StatusLine, WRONG_SETTINGS } from '../common/status';
import { LABEL_PICKS, REAPI_FAMILY } from '../reapi/family';
import { CODES_APPEARANCE, poolOf, poolSetting } from './pools';

const { deviceTypes, targetOf } = REAPI_FAMILY;
const definition = {
  type: 'reapi-feeder',
  actions: feederActions,
  settings: { ...poolSetting, ...feederSettings },
};

function startFeeder(RED: NodeAPI, ports: Ports, saved: SavedNode, status: StatusLine): ReapiFeeder {
  const { node } = ports;
  const device = devices.configured(saved.device);
  if (!device?.family.takesCodes)
    throw invalidInput("the node's device is missing or disabled. Choose a device in the node.");
  const pool = poolOf(saved.pool);
  const store = pool.open();
  if (device.simulator && !pool.isTest) {
    throw invalidInput(
      `${device.label} is simulated, and would use up the real codes of ${pool.label}. Choose a pool that is marked as a test pool.`,
    );
  }
  const feeder = new ReapiFeeder(targetOf(device), store, {
    ...readSettings(feederSettings, saved),
    address: device.address?.toLowerCase() ?? `simulator ${device.id}`,
    simulated: device.simulator !== undefined,
    owner: `${store.gateway.id} ${node.id}`,
    formerOwner: `${hostname()} ${dataFolder(RED)} ${node.id}`,
  });
  const handle = devices.handleOf(device);
  feeder.on('settled', (payload) => ports.announce({ topic: payload.state, device: handle }, payload));
  feeder.on('condition', (condition) => status.show(conditionStatus(condition), device));
  feeder.on('warning', (text) => node.warn(`${device.label}: ${text}`));
  feeder.on('failure', (error) => {
    device.log?.failure(error, sourceOf(node));
    ports.report(error.reworded(`${device.label}: ${error.message}`), { device: handle });
  });
  status.show(conditionStatus(feeder.condition), device);
  node.on('close', (done: () => void) => void feeder.close().then(done));
  return feeder;
}

function start(node: Node, saved: SavedNode, RED: NodeAPI): void {
  const ports = new Ports(node, saved, RED);
  const form = new ActionForm(saved, definition);
  const status = new StatusLine(node);
  const log = devices.configured(saved.device)?.log;
  let feeder: ReapiFeeder | undefined;
  let problem = '';
  try {
    feeder = startFeeder(RED, ports, saved, status);
  } catch (error) {
    problem = `no codes will be fed: ${messageOf(error)}`;
    status.show(WRONG_SETTINGS);
    log?.failure(invalidInput(problem), sourceOf(node));
    // Later, when the flow's Catch nodes exist.
    setImmediate(() => ports.report(invalidInput(problem), {}));
  }
  answerMessages(ports, async (msg, turn) => {
    turn.log = log;
    if (!feeder) throw invalidInput(problem);
    const { action, input } = form.read(form.takesInput(msg) ? ports.read(msg) : msg);
    return action.invoke(feeder, input, {});
  });
}

export = {
  description: {
    kind: 'command',
    ...definition,
    appearance: CODES_APPEARANCE,
    deviceTypes,
    needsDevice: true,
    picks: { ...LABEL_PICKS, job: 'jobs' },
  },
  start,
} satisfies NodeModule;
