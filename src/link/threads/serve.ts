/** The thread's side of a `ThreadPool`. */
import { parentPort } from 'node:worker_threads';
import { type ErrorCode, MarklineError } from '../../errors';
import { toError } from '../../errors/to-error';
import { Assembly, type Piece } from './pieces';

/** The content's pieces come first. The settings then start the work. */
export type Order<Settings> = { readonly pieces: Piece[] } | { readonly settings: Settings };

export type Reply<Result> =
  { readonly result: Result } | { readonly failure: string; readonly code: ErrorCode | undefined };

/** `movable` names the memory of a result that is handed back without a copy. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- it also types the messages
export function serve<Settings, Result>(
  work: (content: unknown, settings: Settings) => Result | Promise<Result>,
  movable: (result: Result) => ArrayBuffer[] = () => [],
): void {
  const reply = (message: Reply<Result>, moved?: ArrayBuffer[]): void =>
    parentPort?.postMessage(message, moved);
  const answer = async (content: unknown, settings: Settings): Promise<void> => {
    try {
      const result = await work(content, settings);
      reply({ result }, movable(result));
    } catch (error) {
      reply({
        failure: toError(error).message,
        code: error instanceof MarklineError ? error.code : undefined,
      });
    }
  };
  let assembly = new Assembly();
  parentPort?.on('message', (order: Order<Settings>) => {
    if ('pieces' in order) {
      for (const piece of order.pieces) assembly.add(piece);
      return;
    }
    void answer(assembly.value, order.settings);
    assembly = new Assembly();
  });
}
