import type { Node, NodeAPI, NodeMessage, NodeStatus } from 'node-red';
import * as v from 'valibot';
import { isList } from '../../src/actions/check';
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
import { Ports } from '../common/ports';
import { devices } from '../common/registry';
import { shorten } from '../common/results';
import { failureStatus, StatusLine, wordFor, WRONG_SETTINGS } from '../common/status';
import { DEVICE_NODES, DEVICE_TYPES } from '../devices';
import { type ConditionRow, readTable, rowOf } from './table';

const makes = Object.fromEntries(
  DEVICE_NODES.map(({ family, description }) => [family.name, v.optional(configNode(description.type))]),
);
const settings = {
  format: v.optional(choice(['object', 'xml', 'table']), 'object'),
  interval: v.optional(wholeNumber(0, MAX_WAIT_MS), 0),
};

const COLOURS = { ok: 'green', warning: 'yellow', error: 'red', offline: 'red' } as const;

function statusOf({ state, complete, alerts: [alert] }: ConditionReport, device: Device): NodeStatus {
  const text = state === 'offline' || alert === undefined ? wordFor(state, device) : shorten(alert);
  return { fill: COLOURS[state], shape: complete ? 'dot' : 'ring', text };
}

function tableStatus(rows: readonly ConditionRow[]): NodeStatus {
  const troubled = rows.filter(({ state }) => state !== 'ok').length;
  const text = `devices ${rows.length}${troubled > 0 ? `, attention ${troubled}` : ''}`;
  return { fill: troubled > 0 ? 'yellow' : 'green', shape: 'dot', text };
}

/** A table is of the node's device, of those that the message names, or else of all. */
function devicesFor(own: string | undefined, { device: named }: NodeMessage): Device[] {
  if (!own && named === undefined)
    return devices.all.sort((one, other) => one.label.localeCompare(other.label));
  return (!own && isList(named) ? named : [named]).map((one) => devices.forMessage(own, one, DEVICE_TYPES));
}

function start(node: Node, saved: SavedNode, RED: NodeAPI): void {
  const ports = new Ports(node, saved, RED);
  const status = new StatusLine(node);
  const read = (): { own: string | undefined; format: string; interval: number } => {
    const [own, other] = Object.values(readSettings(makes, saved));
    const { format, interval } = readSettings(settings, saved);
    if (other) throw invalidInput('several devices are chosen. Choose one, or none and set msg.device.');
    return { own, format, interval };
  };
  const present = (report: ConditionReport, device: Device, format: string): unknown => {
    logReport(device.family.condition, device.log, report);
    status.show(statusOf(report, device), device);
    if (format === 'table') return [rowOf(device, report)];
    return format === 'xml' ? writeSubunitsXml(report.subunits) : report;
  };

  answerMessages(ports, async (msg, turn) => {
    try {
      const { own, format } = read();
      if (format === 'table') {
        const chosen = devicesFor(own, msg);
        const rows = await readTable(chosen);
        status.show(
          tableStatus(rows),
          chosen.find(({ simulator }) => simulator),
        );
        return rows;
      }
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
        ports.announce(
          { topic: 'condition', device: devices.handleOf(device) },
          present(report, device, format),
        ),
      onError: (error) => {
        status.show(failureStatus(error));
        device.log?.failure(toError(error), sourceOf(node));
        ports.report(toError(error), { device: devices.handleOf(device) });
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
