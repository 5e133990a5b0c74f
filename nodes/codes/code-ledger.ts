import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { isList, isPlainObject } from '../../src/actions/check';
import { bytesOfCodes } from '../../src/codes/fields';
import { codeLedger } from '../../src/codes/ledger';
import type { CodePool } from '../../src/codes/pool';
import { ByteBudget } from '../../src/link/byte-budget';
import { Lane } from '../../src/link/lane';
import { ActionForm } from '../common/action-form';
import { answerMessages } from '../common/answers';
import type { NodeModule, SavedNode } from '../common/node-module';
import { Ports } from '../common/ports';
import { figures, named } from '../common/results';
import { failureStatus, progressStatus, resultStatus, StatusLine } from '../common/status';
import { CODES_APPEARANCE, poolOf, poolSetting } from './pools';

const definition = { type: 'code-ledger', actions: codeLedger, settings: poolSetting };

/** The pool keeps these in order by itself. Behind any other action, the node's next message waits. */
const ONE_TRANSACTION = new Set<unknown>([
  codeLedger.counts,
  codeLedger.claim,
  codeLedger.settle,
  codeLedger.lookup,
]);

/** Other nodes leave properties such as `header` on a message too. A blank or an object is no option of an import. */
function withoutStrays(msg: NodeMessage): NodeMessage {
  const isStray = (value: unknown): boolean => value === null || value === '' || isPlainObject(value);
  const strays = codeLedger.import.messageFields?.filter((name) => isStray(msg[name])) ?? [];
  return { ...msg, ...Object.fromEntries(strays.map((name) => [name, undefined])) };
}

function describeResult(action: unknown, result: unknown): string {
  if (action === codeLedger.lookup) return named(result, 'state') ?? 'not in the pool';
  if (isList(result)) {
    const word =
      action === codeLedger.claim ? 'claimed' : action === codeLedger.batches ? 'batches' : 'entries';
    return `${word} ${result.length}`;
  }
  if (typeof result === 'string') return `characters ${result.length}`;
  return (
    figures(result, { added: 'added', wouldAdd: 'would add', duplicates: 'duplicates' }) ??
    figures(result, { settled: 'settled', claims: 'open', count: 'written' }) ??
    figures(
      result,
      action === codeLedger.counts ? { free: 'free', printed: 'printed' } : { imported: 'imported' },
    ) ??
    (named(result, 'file') ? 'written' : 'done')
  );
}

function start(node: Node, saved: SavedNode, RED: NodeAPI): void {
  const ports = new Ports(node, saved, RED);
  const form = new ActionForm<CodePool>(saved, definition);
  const status = new StatusLine(node);
  const order = new Lane(Infinity);
  const budget = new ByteBudget();
  let hasWarned = false;
  answerMessages(ports, async (msg, turn) => {
    try {
      const { label, open } = poolOf(saved.pool);
      turn.label = label;
      const { action, input } = form.read(withoutStrays(form.takesInput(msg) ? ports.read(msg) : msg));
      if (
        !hasWarned &&
        'batch' in action.fields &&
        input.batch === undefined &&
        typeof msg.batch === 'string' &&
        msg.batch
      ) {
        hasWarned = true;
        node.warn(
          'msg.batch selects nothing. To select a batch, set msg.payload.batch or the field in the node.',
        );
      }
      const progress = (text: string): void => status.show(progressStatus(text));
      const { signal } = turn;
      const run = async (): Promise<{ ending: Promise<unknown> }> => {
        const ending = action.invoke(open(), input, { signal, progress });
        if (!ONE_TRANSACTION.has(action)) await ending;
        return { ending };
      };
      const result = await (
        await budget.hold(bytesOfCodes(input.codes), () => order.run({ signal, kind: 'message', run }))
      ).ending;
      status.show(resultStatus(describeResult(action, result)));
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
