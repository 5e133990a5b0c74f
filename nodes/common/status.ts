import type { Node, NodeStatus } from 'node-red';
import { type ErrorCode, MarklineError } from '../../src/errors';
import type { Condition } from '../../src/link/device-client';
import type { ConditionState } from '../../src/wims/report';
import type { Device } from './device';

const FAILURES: Readonly<Record<ErrorCode, string>> = {
  INVALID_INPUT: 'invalid input',
  NOT_SENT: 'not sent',
  DEVICE_REFUSED: 'refused',
  PRINT_FAILED: 'print failed',
  OUTCOME_UNKNOWN: 'outcome unknown',
  BAD_REPLY: 'bad reply',
};

const COLOURS = { ok: 'green', warning: 'yellow', error: 'red' } as const;

export const NO_DEVICE: NodeStatus = { fill: 'red', shape: 'ring', text: 'no device' };
export const WRONG_SETTINGS: NodeStatus = { fill: 'red', shape: 'ring', text: 'wrong settings' };

export function failureStatus(error: unknown): NodeStatus {
  return { fill: 'red', shape: 'dot', text: error instanceof MarklineError ? FAILURES[error.code] : 'error' };
}

export function resultStatus(text: string): NodeStatus {
  return { fill: 'green', shape: 'dot', text };
}

/** What a device without a fault is doing. Makes have different words for having nothing to do. */
export function activityOf({ client }: Device): string | undefined {
  if (client?.condition?.level !== 'ok') return undefined;
  return client.condition.text === 'ready' ? 'idle' : client.condition.text;
}

/** A condition report's state, in the words that the nodes' statuses have for it. */
export function wordFor(state: ConditionState, device: Device): string {
  return {
    ok: activityOf(device) ?? 'connected',
    warning: 'warning',
    error: 'fault',
    offline: 'disconnected',
  }[state];
}

export function progressStatus(text: string): NodeStatus {
  return { fill: 'blue', shape: 'dot', text };
}

export function deviceStatus(device: Device): NodeStatus {
  const { client } = device;
  if (!client) return WRONG_SETTINGS;
  if (client.state === 'idle' || client.state === 'connecting')
    return { fill: 'yellow', shape: 'ring', text: 'connecting' };
  if (client.state !== 'connected') return { fill: 'red', shape: 'ring', text: 'disconnected' };
  const { condition } = client;
  if (!condition) return { fill: 'green', shape: 'dot', text: 'connected' };
  return conditionStatus(
    condition.level === 'ok' ? { ...condition, text: `connected: ${activityOf(device) ?? ''}` } : condition,
  );
}

export function conditionStatus({ level, text }: Condition): NodeStatus {
  return { fill: COLOURS[level], shape: 'dot', text };
}

/** The line under a node. It sends only changes, since every status travels to each open editor. */
export class StatusLine {
  private shown?: NodeStatus;

  constructor(private readonly node: Node) {}

  show(status: NodeStatus, device?: Device): void {
    const text = `${status.text ?? ''}${device?.simulator ? ' (simulated)' : ''}`;
    if (text === this.shown?.text && status.fill === this.shown.fill) return;
    this.shown = { ...status, text };
    this.node.status({ ...this.shown });
  }

  /** Shows the device's state until the returned function is called. */
  follow(device: Device): () => void {
    return device.watch(() => this.show(deviceStatus(device), device));
  }
}
