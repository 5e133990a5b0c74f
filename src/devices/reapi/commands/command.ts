import type * as v from 'valibot';
import {
  type Action,
  type CheckedInput,
  type Declaration,
  type InputOf,
  queuedAction,
  type Queueing,
} from '../../../actions/action';
import { invalidInput } from '../../../errors';
import type { XmlChildren, XmlElement } from '../../../xml';
import type { ReapiSession } from '../session';
import { COMMAND_SINCE } from '../tables/versions';

/** What a command's steps work with. */
export interface CommandContext {
  readonly session: ReapiSession;
  /** Sends the command itself, and resolves to its reply's `Data`. */
  readonly send: (data?: XmlChildren) => Promise<XmlElement>;
}

export type Command<Input, Output> = Action<Queueing<ReapiSession>, Input, Output>;

/** Declares one of the manual's commands. It is not sent to a device whose version lacks it. */
export function command<Fields extends v.ObjectEntries, Output>(
  name: string,
  declaration: Declaration<Fields>,
  run: (context: CommandContext, input: CheckedInput<Fields>) => Promise<Output>,
): Command<InputOf<Fields>, Output> {
  const since = COMMAND_SINCE.get(name);
  const summary = since ? `${declaration.summary} (REA-PI ${since})` : declaration.summary;
  return queuedAction({ ...declaration, summary }, (session: ReapiSession, input) => {
    session.commander.require(name);
    return run({ session, send: (data) => session.commander.send(name, data) }, input);
  });
}

/** A rule for a command whose fields are all optional: one that changes nothing is a mistake. */
export function requireOneOf(...names: string[]): (input: Readonly<Record<string, unknown>>) => void {
  return (input) => {
    if (names.some((name) => input[name] !== undefined)) return;
    throw invalidInput(`there is nothing to set. Give at least one of: ${names.join(', ')}.`);
  };
}

/** The manual's examples write flags this way. */
export function wireFlag(value: boolean): string {
  return value ? 'True' : 'False';
}
