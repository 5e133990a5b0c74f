import type { Node } from 'node-red';
import { codeLedger } from '../../src/codes/ledger';
import type { CodePool } from '../../src/codes/pool';
import { ActionForm } from '../common/action-form';
import { answerMessages } from '../common/answers';
import type { NodeModule, SavedNode } from '../common/node-module';
import { failureStatus, progressStatus, StatusLine } from '../common/status';
import { CODES_APPEARANCE, poolOf, poolSetting } from './pools';

const definition = { type: 'code-ledger', actions: codeLedger, settings: poolSetting };

function start(node: Node, saved: SavedNode): void {
  const form = new ActionForm<CodePool>(saved, definition);
  const status = new StatusLine(node);
  answerMessages(node, async (msg, turn) => {
    try {
      const { label, open } = poolOf(saved.pool);
      turn.label = label;
      const { action, input } = form.read(msg);
      const progress = (text: string): void => status.show(progressStatus(text));
      const result = await action.invoke(open(), input, { signal: turn.signal, progress });
      status.show({ fill: 'green', shape: 'dot', text: 'done' });
      return result;
    } catch (error) {
      status.show(failureStatus(error));
      throw error;
    }
  });
}

export = {
  description: { kind: 'command', ...definition, appearance: CODES_APPEARANCE, deviceTypes: [] },
  start,
} satisfies NodeModule;
