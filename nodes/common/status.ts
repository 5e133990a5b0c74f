import type { Node, NodeStatus } from 'node-red';
import { type ErrorCode, MarklineError } from '../../src/errors';
import type { Condition } from '../../src/link/device-client';
import type { ConditionReport, ConditionState } from '../../src/wims/report';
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

/** Such a report is a warning only so that flows have four states to branch on. People are told "unknown". */
export function isUnread({ state, complete }: ConditionReport): boolean {
  return state === 'warning' && !complete;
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

/** By node, since more than one part of it may write there. */
const lines = new WeakMap<Node, { status: NodeStatus; device?: Device }>();

/** For a message that is refused before the node's own code sees it. */
export function showRefusal(node: Node, error: unknown): void {
  new StatusLine(node).show(failureStatus(error), lines.get(node)?.device);
}

/** The line under a node. It sends only changes, since every status travels to each open editor. */
export class StatusLine {
  constructor(private readonly node: Node) {}

  show(status: NodeStatus, device?: Device): void {
    const text = `${status.text ?? ''}${device?.simulator ? ' (simulated)' : ''}`;
    const shown = lines.get(this.node)?.status;
    if (text === shown?.text && status.fill === shown.fill && status.shape === shown.shape) return;
    lines.set(this.node, { status: { ...status, text }, device });
    this.node.status({ ...status, text });
  }

  /** Shows the device's state until the returned function is called. */
  follow(device: Device): () => void {
    return device.watch(() => this.show(deviceStatus(device), device));
  }
}
