/** Whether Node-RED is stopping flows. A node's own `close` says so too late when its config node closes first. */
import type { EventEmitter } from 'node:events';

const followed = new WeakSet<EventEmitter>();
const afterStart = new Set<() => void>();
let isStopping = false;

export function followDeploys(events: EventEmitter): void {
  if (followed.has(events)) return;
  followed.add(events);
  events.on('flows:stopping', () => (isStopping = true));
  events.on('flows:started', () => {
    isStopping = false;
    for (const listener of afterStart) listener();
  });
}

export function areFlowsStopping(): boolean {
  return isStopping;
}

/** Calls back after each deploy, until the returned function is called. */
export function onFlowsStarted(listener: () => void): () => void {
  afterStart.add(listener);
  return () => afterStart.delete(listener);
}
