import type { Node, NodeStatus } from 'node-red';
import * as v from 'valibot';
import { choice, configNode, wholeNumber } from '../../src/actions/fields';
import { invalidInput, messageOf } from '../../src/errors';
import { toError } from '../../src/errors/to-error';
import { MAX_WAIT_MS } from '../../src/link/options';
import { type ConditionReport, writeSubunitsXml } from '../../src/wims';
import { readConditionWith } from '../../src/wims/condition';
import { logReport } from '../../src/wims/logging';
import { watchConditionWith } from '../../src/wims/watch';
import { answerMessages } from '../common/answers';
import type { Device } from '../common/device';
import { sourceOf } from '../common/log';
import { type NodeModule, readSettings, type SavedNode } from '../common/node-module';
import { devices } from '../common/registry';
import { failureStatus, StatusLine, WRONG_SETTINGS } from '../common/status';
import { DEVICE_NODES, DEVICE_TYPES } from '../devices';

const makes = Object.fromEntries(
  DEVICE_NODES.map(({ family, description }) => [family.name, v.optional(configNode(description.type))]),
);
const settings = {
  format: v.optional(choice(['object', 'xml']), 'object'),
  interval: v.optional(wholeNumber(0, MAX_WAIT_MS), 0),
};

const COLOURS = { ok: 'green', warning: 'yellow', error: 'red', offline: 'red' } as const;
const MAX_STATUS_LENGTH = 32;

function statusOf({ state, complete, alerts }: ConditionReport): NodeStatus {
  const text = state === 'offline' ? state : (alerts[0]?.slice(0, MAX_STATUS_LENGTH) ?? state);
  return { fill: COLOURS[state], shape: complete ? 'dot' : 'ring', text };
}

function start(node: Node, saved: SavedNode): void {
  const status = new StatusLine(node);
  const read = (): { own: string | undefined; format: string; interval: number } => {
    const [own, other] = Object.values(readSettings(makes, saved));
    const { format, interval } = readSettings(settings, saved);
    if (other) throw invalidInput('several devices are chosen. Choose one, or none and set msg.device.');
    return { own, format, interval };
  };
  const present = (report: ConditionReport, device: Device, format: string): ConditionReport | string => {
    logReport(device.family.condition, device.log, report);
    status.show(statusOf(report), device);
    return format === 'xml' ? writeSubunitsXml(report.subunits) : report;
  };

  answerMessages(node, async (msg, turn) => {
    try {
      const { own, format } = read();
      const device = devices.forMessage(own, msg.device, DEVICE_TYPES);
      turn.label = device.label;
      turn.log = device.log;
      const report = await readConditionWith(device.family.condition, device.requireClient(), turn);
      // So that an answer can go the same way as a watched change.
      msg.device ??= devices.handleOf(device);
      return present(report, device, format);
    } catch (error) {
      status.show(failureStatus(error));
      throw error;
    }
  });

  try {
    const { own, format, interval } = read();
    const device = devices.configured(own);
    device?.client?.connect();
    if (interval === 0) return;
    if (!device)
      throw invalidInput('watching needs a device. Choose one in the node, or set the interval to 0.');
    const stop = watchConditionWith(device.family.condition, device.requireClient(), {
      interval,
      onChange: (report) =>
        node.send({
          topic: 'condition',
          payload: present(report, device, format),
          device: devices.handleOf(device),
        }),
      onError: (error) => {
        status.show(failureStatus(error));
        device.log?.failure(toError(error), sourceOf(node));
        node.error(error, { device: devices.handleOf(device) });
      },
    });
    node.on('close', stop);
  } catch (error) {
    status.show(WRONG_SETTINGS);
    node.error(`the node's settings are wrong: ${messageOf(error)}`);
  }
}

const read = {
  summary: "A printer's condition",
  fields: {},
  returns: '{state, alerts, supplies, lifeCount, subunits, …}',
};

export = {
  description: {
    kind: 'command',
    type: 'wims-subunits',
    appearance: { color: '#d9b3b3', icon: 'markline-condition.svg' },
    deviceTypes: [],
    settings: { ...makes, ...settings },
    labels: Object.fromEntries(DEVICE_NODES.map(({ family }) => [family.name, family.make])),
    actions: { read },
  },
  start,
} satisfies NodeModule;
