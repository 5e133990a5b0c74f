/** Reads label contents in every shape that a message may give them. */
import * as v from 'valibot';
import { check, isList, isPlainObject, show } from '../../actions/check';
import { type Field, name, structure, textOrNumber } from '../../actions/fields';
import { invalidInput, quote } from '../../errors';
import type { Reference } from './entries';

type Scalar = string | number | boolean;

export interface EntryInput {
  group?: string | number;
  object?: string | number;
  content?: string | number;
  property?: string;
  value?: Scalar;
  values?: readonly Scalar[];
}

/** Entries, one entry, the short form `{"object/content": value}`, or bare values for a given object. */
export type ContentsInput =
  | readonly EntryInput[]
  | EntryInput
  | Readonly<Record<string, Scalar | readonly Scalar[]>>
  | Scalar
  | readonly Scalar[];

/** An assignment whose names may still need the loaded label to be complete. */
export interface Wish extends Partial<Reference> {
  /** A short-form key: `object`, `object/content`, `group/object` or `group/object/content`. */
  path?: string;
  values: string[];
}

/** Passes anything: `readWishes` checks it, and can say better than a schema what is wrong. */
export const contentsField: Field<ContentsInput, unknown> = structure(v.custom<ContentsInput>(() => true));

export const referenceFields = {
  group: v.optional(name),
  object: v.optional(name),
  content: v.optional(name),
  property: v.optional(name),
};

const scalar = v.pipe(
  v.unknown(),
  v.transform((value) => (typeof value === 'boolean' ? String(value) : value)),
  v.union([v.string(), v.number()], 'must be text or a number'),
  textOrNumber,
);
const scalars = v.array(scalar, 'must be a list');

const entrySchema = v.strictObject({
  ...referenceFields,
  value: v.optional(scalar),
  values: v.optional(scalars),
  // So that what `get` returned can be sent back.
  job: v.optional(v.unknown()),
  objectType: v.optional(v.unknown()),
  contentType: v.optional(v.unknown()),
});

function readValues(given: unknown, label: string): string[] {
  return isList(given) ? check(scalars, given, label) : [check(scalar, given, label)];
}

function readEntry(given: unknown, label: string, defaults: Partial<Reference>): Wish {
  if (!isPlainObject(given))
    throw invalidInput(`${label} must be an entry such as {object, value}; it is ${show(given)}.`);
  const { value, values, ...entry } = check(entrySchema, given, label);
  if (value !== undefined && values !== undefined) throw invalidInput(`${label} has both value and values.`);
  const all = values ?? (value === undefined ? undefined : [value]);
  if (!all) throw invalidInput(`${label}.value is missing.`);
  // The form's content and property describe the form's object, and no other.
  const base =
    entry.object === undefined || entry.object === defaults.object ? defaults : { group: defaults.group };
  const wish = {
    group: entry.group ?? base.group,
    object: entry.object ?? base.object,
    content: entry.content ?? base.content,
    property: entry.property ?? base.property,
    values: all,
  };
  if (wish.object === undefined) throw invalidInput(`${label}.object is missing.`);
  return wish;
}

function isEntry(given: Record<string, unknown>, defaults: Partial<Reference>): boolean {
  if ('object' in given)
    return ['value', 'values', 'group', 'content', 'property'].some((key) => key in given);
  return defaults.object !== undefined && ('value' in given || 'values' in given);
}

export function readWishes(given: unknown, label: string, defaults: Partial<Reference> = {}): Wish[] {
  if (isList(given) && (given.length === 0 ? defaults.object === undefined : given.some(isPlainObject))) {
    return given.map((entry, index) => readEntry(entry, `${label}[${index}]`, defaults));
  }
  if (!isPlainObject(given)) {
    if (given === undefined) throw invalidInput(`${label} is missing.`);
    if (defaults.object !== undefined) return [{ ...defaults, values: readValues(given, label) }];
    throw invalidInput(
      `${label} must be entries or an object such as {"batch": "A7"}, or object must name the label object ` +
        `that gets this value; it is ${show(given)}.`,
    );
  }
  if (isEntry(given, defaults)) return [readEntry(given, label, defaults)];
  return Object.entries(given).map(([path, value]) => ({
    group: defaults.group,
    path: check(name, path, `a name in ${label}`),
    values: readValues(value, `the value for ${quote(path)}`),
  }));
}
