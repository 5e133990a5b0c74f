import type { Node } from 'node-red';
import { messageOf } from '../../src/errors';
import { areFlowsStopping } from '../common/deploys';
import { readNames } from '../common/event-node';
import type { NodeModule, SavedNode } from '../common/node-module';
import { StatusLine } from '../common/status';
import { deployedQueue, followQueue, QUEUE_APPEARANCE, queueSetting, queueStatus } from './queues';

const events = {
  job: {
    summary: 'A job has changed its state',
    payload: '{id, key, batch, state, labels: {waiting, printed, failed, unknown, cancelled}, …}',
  },
  label: {
    summary: 'A label has ended, or a person has resolved it',
    payload: '{id, key, batch, number, state, code, printer, evidence, problem, report, …}',
  },
  printer: {
    summary: 'A printer was found able to print, or not',
    payload: '{name, state, reason, simulated}',
  },
  queue: {
    summary: 'The queue has paused or is held up, or goes on',
    payload: '{waiting, attention, paused, reason, printers}',
  },
};

/** An MQTT node drops what it gets before it has connected. */
const BACKLOG_DELAY_MS = 2000;

function start(node: Node, saved: SavedNode): void {
  const status = new StatusLine(node);
  node.on(
    'close',
    followQueue(saved.queue, () => status.show(queueStatus(saved.queue))),
  );
  try {
    const deployed = deployedQueue(saved.queue);
    const interest = {
      events: readNames(saved.events),
      // The nodes behind this one may have gone already, and the outcome would count as sent.
      isListening: () => !areFlowsStopping() && deployed.problem() === undefined,
      backlogDelay: BACKLOG_DELAY_MS,
    };
    const unsubscribe = deployed.queue?.subscribe(interest, (event) => node.send({ ...event }));
    node.on('close', () => unsubscribe?.());
  } catch (error) {
    node.error(`no events will arrive: ${messageOf(error)}`);
  }
}

export = {
  description: {
    kind: 'event',
    type: 'print-event-in',
    appearance: QUEUE_APPEARANCE,
    deviceTypes: [],
    settings: queueSetting,
    events,
  },
  start,
} satisfies NodeModule;
