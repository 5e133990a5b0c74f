/** Conditions as rows of plain values, which a table can show as they are. */
import { messageOf } from '../../src/errors';
import { withinGrace } from '../../src/link/grace';
import { adviceFor } from '../../src/wims/advice';
import { readConditionWith } from '../../src/wims/condition';
import { logReport } from '../../src/wims/logging';
import {
  type ConditionReport,
  type ConditionState,
  supplyName,
  unreadableReport,
} from '../../src/wims/report';
import type { Device } from '../common/device';
import { devices } from '../common/registry';
import { isUnread, wordFor } from '../common/status';

/** One slow device must not hold up the table. */
const PATIENCE_MS = 2000;

export interface ConditionRow {
  device: string;
  name: string;
  make: string;
  state: ConditionState;
  status: string;
  problem: string | null;
  advice: string | null;
  supplies: string;
  /** The lowest supply, in percent. */
  lowest: number | null;
}

export function rowOf(device: Device, report: ConditionReport): ConditionRow {
  const levels = report.supplies.flatMap((supply) =>
    supply.percent === null ? [] : { name: supplyName(supply), percent: Math.round(supply.percent) },
  );
  return {
    device: devices.handleOf(device),
    name: device.label,
    make: device.family.make,
    state: report.state,
    status: `${isUnread(report) ? 'unknown' : wordFor(report.state, device)}${device.simulator ? ' (simulated)' : ''}`,
    problem: report.alerts.join('; ') || null,
    advice: adviceFor(report),
    supplies: levels.map(({ name, percent }) => `${name} ${percent} %`).join(', '),
    lowest: levels.length > 0 ? Math.min(...levels.map(({ percent }) => percent)) : null,
  };
}

/** A device is not asked again while it owes an answer, however often tables are wanted. */
const underWay = new WeakMap<Device, Promise<ConditionReport>>();

async function read(device: Device): Promise<ConditionReport> {
  try {
    const report = await readConditionWith(device.family.condition, device.requireClient());
    logReport(device.family.condition, device.log, report);
    return report;
  } catch (error) {
    return unreadableReport(messageOf(error));
  }
}

async function readRow(device: Device): Promise<ConditionRow> {
  const reading = underWay.get(device) ?? read(device).finally(() => underWay.delete(device));
  underWay.set(device, reading);
  let report = unreadableReport('it has not answered yet.');
  await withinGrace(
    reading.then((found) => (report = found)),
    PATIENCE_MS,
  );
  return rowOf(device, report);
}

export async function readTable(chosen: readonly Device[]): Promise<ConditionRow[]> {
  return Promise.all(chosen.map(readRow));
}
