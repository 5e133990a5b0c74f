import type { Node, NodeAPI } from 'node-red';
import { isPlainObject } from '../../src/actions/check';
import { invalidInput } from '../../src/errors';
import { printJob, type PrintQueue } from '../../src/queue';
import { ActionForm } from '../common/action-form';
import { answerMessages } from '../common/answers';
import { labelSettings, withFullPath } from '../common/label-node';
import type { NodeModule, SavedNode } from '../common/node-module';
import { Ports } from '../common/ports';
import { describeAny, figures, named } from '../common/results';
import { failureStatus, resultStatus, StatusLine } from '../common/status';
import { deployedQueue, followQueue, openQueue, QUEUE_APPEARANCE, queueSetting, queueStatus } from './queues';

const definition = { type: 'print-job', actions: printJob, settings: { ...queueSetting, ...labelSettings } };
const FOR_ADDING = ['action', 'add', 'check', ''] as const;

function describeResult(result: unknown): string {
  if (!isPlainObject(result)) return describeAny(result);
  if (result.paused === true) return 'paused';
  const [id, state] = [named(result, 'id'), named(result, 'state')];
  if (id !== undefined && state !== undefined) return `job ${id}: ${state}`;
  return (
    figures(result, { jobs: 'jobs' }) ??
    figures(result, { waiting: 'waiting' }) ??
    ('svg' in result || 'png' in result ? 'drawn' : (figures(result, { labels: 'labels' }) ?? 'done'))
  );
}

function start(node: Node, saved: SavedNode, RED: NodeAPI): void {
  const form = new ActionForm<PrintQueue>(withFullPath(saved, RED), definition);
  const ports = new Ports(node, saved, RED);
  const status = new StatusLine(node);
  /** A refusal stays until the next message, so that the queue's own state does not hide it. */
  let hasFailed = false;
  // The queue's state under each of its nodes would only be noise.
  const showsQueue = !saved.action || saved.action === 'add';
  const show = (): void => {
    if (!hasFailed) status.show(queueStatus(saved.queue));
  };
  if (showsQueue) node.on('close', followQueue(saved.queue, show));
  answerMessages(ports, async (given, turn) => {
    try {
      const deployed = deployedQueue(saved.queue);
      turn.label = deployed.label;
      const sent = saved.action === undefined ? { action: 'add', ...given } : given;
      const msg = form.takesInput(sent) ? ports.read(sent) : sent;
      // A payload often comes straight from the network.
      if (isPlainObject(msg.payload) && msg.payload.templateFile !== undefined)
        throw invalidInput('msg.payload cannot name a templateFile. Enter it in the node.');
      const { action, input } = form.read(msg);
      const result = await action.invoke(openQueue(deployed), input, { signal: turn.signal });
      if (!showsQueue) status.show(resultStatus(describeResult(result)));
      else if (hasFailed) {
        hasFailed = false;
        show();
      }
      return result;
    } catch (error) {
      hasFailed = true;
      status.show(failureStatus(error));
      throw error;
    }
  });
}

export = {
  description: {
    kind: 'command',
    ...definition,
    appearance: QUEUE_APPEARANCE,
    deviceTypes: [],
    sharedStrings: 'label-print',
    shownWhen: { template: FOR_ADDING, templateFile: FOR_ADDING, dpi: [...FOR_ADDING, 'preview'] },
  },
  start,
} satisfies NodeModule;
