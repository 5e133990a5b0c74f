/** Schemas for the fields of actions and settings. Numbers and flags may arrive as text. */
import * as v from 'valibot';
import { asFlag, asNumber, whyUnsendable } from '../xml';
import type { FormControl } from './form-control';

export type Field<Input, Output = Input> = v.GenericSchema<Input, Output>;

const controls = new WeakMap<object, FormControl>();

export function withControl<Input, Output>(
  field: Field<Input, Output>,
  control: FormControl,
): Field<Input, Output> {
  const copy = v.pipe(field);
  controls.set(copy, control);
  return copy;
}

/** Nothing for a field that only a message can fill. */
export function controlOf(field: object): FormControl | undefined {
  const inner = 'wrapped' in field && typeof field.wrapped === 'object' ? field.wrapped : undefined;
  return controls.get(field) ?? (inner ? controlOf(inner) : undefined);
}

/** Any text that XML can carry, kept exactly. */
export const exactText: Field<string> = v.pipe(
  v.string('must be text'),
  v.check(
    (text) => whyUnsendable(text) === undefined,
    ({ input }) => whyUnsendable(input) ?? '',
  ),
);

/** Text, or a number whose digits are beyond doubt. */
export const textOrNumber: Field<string | number, string> = v.pipe(
  v.union([v.string(), v.number()], 'must be text or a number'),
  v.check(
    (value) =>
      typeof value === 'string' ||
      (/^-?\d+(\.\d+)?$/.test(String(value)) && Math.abs(value) <= Number.MAX_SAFE_INTEGER),
    'is a number that has lost digits or has no plain form, so send it as text',
  ),
  v.transform(String),
  exactText,
);

/** The name of something on the device. It may look like a number, as the group "1" does. */
export const name: Field<string | number, string> = withControl(
  v.pipe(textOrNumber, v.nonEmpty('must not be empty')),
  { kind: 'text' },
);

export function matching(pattern: RegExp, rule: string): Field<string> {
  return withControl(v.pipe(exactText, v.regex(pattern, rule)), {
    kind: 'text',
    pattern: pattern.source,
    rule,
  });
}

function numberIn(min: number, max: number, whole: boolean): Field<number | string, number> {
  const rule = `must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}`;
  return withControl(
    v.pipe(
      v.union([v.number(), v.string()], rule),
      v.transform((value) => (typeof value === 'string' ? asNumber(value) : value)),
      v.number(rule),
      v.check((value) => value >= min && value <= max && (!whole || Number.isInteger(value)), rule),
    ),
    { kind: 'number', min, max, whole },
  );
}

export function wholeNumber(min: number, max: number): Field<number | string, number> {
  return numberIn(min, max, true);
}

export function decimal(min: number, max: number): Field<number | string, number> {
  return numberIn(min, max, false);
}

export const flag: Field<boolean | string | number, boolean> = withControl(
  v.pipe(
    v.union([v.boolean(), v.string(), v.number()], 'must be true or false'),
    v.transform((value) => asFlag(String(value))),
    v.boolean('must be true or false'),
  ),
  { kind: 'flag' },
);

/** One of the given words, in any letter case. */
export function choice<const Option extends string>(
  options: readonly Option[],
): Field<string | number, Option> {
  const rule = `must be one of ${options.join(', ')}`;
  return withControl(
    v.pipe(
      v.union([v.string(), v.number()], rule),
      v.transform(String),
      v.transform((given) => options.find((option) => option.toLowerCase() === given.toLowerCase()) ?? given),
      v.picklist(options, rule),
    ),
    { kind: 'choice', options },
  );
}

/** A structure, which a form holds as JSON text. */
export function structure<Input, Output>(field: Field<Input, Output>): Field<Input, Output> {
  return withControl(field, { kind: 'json' });
}

/** A field that a form holds as text of several lines. */
export function lines<Input, Output>(field: Field<Input, Output>): Field<Input, Output> {
  return withControl(field, { kind: 'lines' });
}

/** The id of a config node of this type. */
export function configNode(type: string): Field<string> {
  return withControl(v.string('must be the id of a config node'), { kind: 'config', type });
}
