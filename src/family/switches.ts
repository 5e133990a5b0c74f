/** What a manual allows a device to do, and a simulator does only when it is told to. */
import * as v from 'valibot';
import { check } from '../actions/check';
import { type Field, flag } from '../actions/fields';
import { listNames } from '../actions/suggest';
import { invalidInput, quote } from '../errors';

type Value = string | number | boolean;
type Switch<Input = Value, Output = Value> = v.OptionalSchema<Field<Input, Output>, Input>;

const isValue = (value: unknown): value is Value => ['string', 'number', 'boolean'].includes(typeof value);

const summaries = new WeakMap<object, string>();

export function setting<Input, Output>(
  field: Field<Input, Output>,
  initial: Input,
  summary: string,
): Switch<Input, Output> {
  const declared = v.optional(field, initial);
  summaries.set(declared, summary);
  return declared;
}

export function toggle(summary: string): Switch<Value, boolean> {
  return setting(flag, false, summary);
}

export function summaryOf(declared: object): string | undefined {
  return summaries.get(declared);
}

type Schema<Declared extends v.ObjectEntries> = v.ObjectSchema<Declared, undefined>;
export type SwitchInput<Declared extends v.ObjectEntries> = v.InferInput<Schema<Declared>>;
export type SwitchValues<Declared extends v.ObjectEntries> = v.InferOutput<Schema<Declared>>;

export interface AnySwitches {
  readonly declared: v.ObjectEntries;
  /** Those that are not as they were made. */
  readonly changed: Record<string, Value>;
  /** Throws `INVALID_INPUT`. */
  set(given: object): void;
}

export class Switches<Declared extends v.ObjectEntries> implements AnySwitches {
  now: SwitchValues<Declared>;
  private readonly initial: ReadonlyMap<string, unknown>;

  /** `onChange` is told the name of each switch that `set` has changed. */
  constructor(
    readonly declared: Declared,
    given: object = {},
    private readonly onChange?: (name: string) => void,
  ) {
    this.now = this.read({});
    this.initial = new Map(Object.entries(this.now));
    this.now = this.read(given);
  }

  get changed(): Record<string, Value> {
    const all = Object.entries<unknown>(this.now).filter(([name, value]) => value !== this.initial.get(name));
    return Object.fromEntries(all.flatMap(([name, value]) => (isValue(value) ? [[name, value]] : [])));
  }

  set(given: object): void {
    const before = new Map<string, unknown>(Object.entries(this.now));
    this.now = this.read({ ...this.now, ...given });
    for (const [name, value] of Object.entries(this.now))
      if (value !== before.get(name)) this.onChange?.(name);
  }

  private read(given: object): SwitchValues<Declared> {
    const known = Object.keys(this.declared);
    const unknown = Object.keys(given).find((name) => !known.includes(name));
    if (unknown === undefined) return check(v.object(this.declared), given);
    throw invalidInput(`this simulator has no switch ${quote(unknown)}. It has: ${listNames(known)}.`);
  }
}
