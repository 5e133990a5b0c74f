/** How a queue stands, for flows and for the line under a node. */
import { messageOf } from '../errors';
import type { Condition } from '../link/device-client';
import type { Dispatcher } from './printing/dispatcher';
import type { Station } from './printing/station';
import type { Standing } from './store/sheet';

export interface PrinterView {
  name: string;
  /** `unknown` until it has been asked. */
  state: 'ready' | 'blocked' | 'unknown';
  reason: string | null;
  simulated: boolean;
}

export interface QueueStatus {
  /** Labels, those in the printers included. */
  waiting: number;
  /** The jobs that have failed or unknown labels to decide on. */
  attention: number;
  paused: boolean;
  /** Why nothing is printed, or the ledger is not told. */
  reason: string | null;
  printers: PrinterView[];
}

export function printerView({ printer, isKnown, obstacle }: Station): PrinterView {
  return {
    name: printer.client.name,
    state: !isKnown ? 'unknown' : obstacle === undefined ? 'ready' : 'blocked',
    reason: obstacle ?? null,
    simulated: printer.simulated === true,
  };
}

function whyStopped(stations: readonly Station[]): string | undefined {
  if (stations.length === 0) return 'it has no printer';
  if (stations.some(({ obstacle, hindrance }) => (obstacle ?? hindrance) === undefined)) return undefined;
  const each = stations.map(({ printer, obstacle, hindrance }) =>
    obstacle === undefined ? hindrance : `${printer.client.name}: ${obstacle}`,
  );
  return [...new Set(each)].join('; ');
}

export function statusOf(
  standing: Standing | undefined,
  { stations, trouble }: Pick<Dispatcher, 'stations' | 'trouble'>,
  failure: unknown,
): QueueStatus {
  const { waiting = 0, attention = 0, pause = null } = standing ?? {};
  const reason =
    failure === undefined
      ? (pause?.reason ?? (waiting > 0 ? (whyStopped(stations) ?? trouble?.reason) : undefined))
      : messageOf(failure);
  return {
    waiting,
    attention,
    paused: pause !== null,
    reason: reason ?? null,
    printers: stations.map(printerView),
  };
}

export function conditionOf(
  { waiting, attention, paused, reason, printers }: QueueStatus,
  hasFailed: boolean,
): Condition {
  if (hasFailed) return { level: 'error', text: 'store failed' };
  if (printers.length === 0) return { level: 'error', text: 'no printer' };
  const isStopped = !paused && reason !== null;
  const isBlocked = printers.some(({ state }) => state === 'blocked');
  const word = paused ? 'paused' : isStopped ? 'stopped' : isBlocked ? 'fault' : undefined;
  const words = [word, waiting > 0 && `waiting ${waiting}`].filter(Boolean).join(': ');
  const toDecide = `attention ${attention}`;
  return {
    level: isStopped || attention > 0 ? 'error' : word ? 'warning' : 'ok',
    text: attention === 0 ? words || 'idle' : words ? `${words} (${toDecide})` : toDecide,
  };
}
