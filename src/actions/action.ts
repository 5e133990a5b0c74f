import * as v from 'valibot';
import { check } from './check';
import { snapshot } from './snapshot';
import { weigh } from './weigh';

export interface RunOptions {
  /** Withdraws the request, with `NOT_SENT`, if it is still waiting for its turn. */
  readonly signal?: AbortSignal;
  /** Told in a few words how a long action is getting on, or what it is waiting for. */
  readonly progress?: (text: string) => void;
}

/** The input may be left out when all of its fields may. */
export type RunArguments<Input> =
  Partial<Input> extends Input ? [input?: Input, options?: RunOptions] : [input: Input, options?: RunOptions];

/** What validation, the editor's forms, the help and the reference tables are all made from. */
export interface ActionDescription<Input> {
  readonly summary: string;
  readonly fields: v.ObjectEntries;
  /** The field that a payload of plain text fills. */
  readonly textField?: string;
  /** The field that takes the whole payload, whatever its shape. */
  readonly payloadField?: string;
  /** Fields that the message property of the same name fills, as `msg.column` does. */
  readonly messageFields?: readonly string[];
  /** A valid input, for an action that takes any. */
  readonly example?: Input;
  /** The result's shape, for the help. */
  readonly returns: string;
}

export interface Action<Target, Input = unknown, Output = unknown> extends ActionDescription<Input> {
  readonly invoke: (target: Target, input: unknown, options: RunOptions) => Promise<Output>;
  /** Present if it works without a target. */
  readonly invokeAlone?: (input: unknown, options: RunOptions) => Promise<Output>;
}

export type Actions<Target> = Readonly<Record<string, Action<Target>>>;

type FieldSchema<Fields extends v.ObjectEntries> = v.ObjectSchema<Fields, undefined>;
export type InputOf<Fields extends v.ObjectEntries> = v.InferInput<FieldSchema<Fields>>;
export type CheckedInput<Fields extends v.ObjectEntries> = v.InferOutput<FieldSchema<Fields>>;

export interface Declaration<Fields extends v.ObjectEntries> extends ActionDescription<
  NoInfer<InputOf<Fields>>
> {
  readonly fields: Fields;
  readonly textField?: NoInfer<keyof Fields & string>;
  readonly payloadField?: NoInfer<keyof Fields & string>;
  /** A rule that spans several fields. Throws `INVALID_INPUT`. */
  readonly validate?: (input: CheckedInput<Fields>) => void;
}

/** The bytes that one request holds of its target's budget. */
export interface Share {
  /** For input that has grown, as a filled template has. Throws `NOT_SENT` if there is no room. */
  growTo(bytes: number): void;
}

export interface Budget {
  hold<Result>(bytes: number, work: (share: Share) => Result | Promise<Result>): Promise<Result>;
}

const UNBOUNDED: Share = { growTo: () => undefined };

function hasBudget(target: unknown): target is { readonly queueBudget: Budget } {
  return typeof target === 'object' && target !== null && 'queueBudget' in target;
}

/** On a target with a `queueBudget`, every action holds its input's bytes from the call to its end. */
export function defineAction<Target, Fields extends v.ObjectEntries, Output>(
  declaration: Declaration<Fields>,
  run: (
    target: Target,
    input: CheckedInput<Fields>,
    options: RunOptions,
    share: Share,
  ) => Output | Promise<Output>,
): Action<Target, InputOf<Fields>, Output> {
  const schema = v.object(declaration.fields);
  return {
    ...declaration,
    invoke: async (target, input, options) => {
      const checked = snapshot(check(schema, input ?? {}));
      declaration.validate?.(checked);
      const start = (share: Share): Output | Promise<Output> => run(target, checked, options, share);
      return hasBudget(target) ? target.queueBudget.hold(weigh(checked), start) : start(UNBOUNDED);
    },
  };
}

/** Anything that queues work for a session: a protocol's client. */
export interface Queueing<Session> {
  enqueue<Result>(work: (session: Session) => Promise<Result>, options: RunOptions): Promise<Result>;
}

/** Declares an action that waits for its turn and then has the connection to itself. */
export function queuedAction<Session, Fields extends v.ObjectEntries, Output>(
  declaration: Declaration<Fields>,
  run: (session: Session, input: CheckedInput<Fields>, options: RunOptions) => Promise<Output>,
): Action<Queueing<Session>, InputOf<Fields>, Output> {
  return defineAction(declaration, (client: Queueing<Session>, input, options) =>
    client.enqueue(async (session) => run(session, input, options), options),
  );
}
