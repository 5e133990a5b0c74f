/** What the lists for printers and displays have in common: how an item names its element. */
import * as v from 'valibot';
import type { CheckedInput } from '../../../actions/action';
import { check, isList, isPlainObject, show } from '../../../actions/check';
import { choice, type Field } from '../../../actions/fields';
import { likelyMeant, listNames } from '../../../actions/suggest';
import { invalidInput } from '../../../errors';
import { Filled } from './filled';

export const MAX_LIST_ITEMS = 20_000;

/** `{cut: 'feed', …}`: the element's name, its value, and the other keys. */
export interface Item {
  readonly kind: string;
  readonly value: unknown;
  readonly rest: Readonly<Record<string, unknown>>;
  /** Names it in errors. */
  readonly path: string;
}

export function isText(given: unknown): given is string | Filled {
  return typeof given === 'string' || given instanceof Filled;
}

function asLine(given: string | Filled): string | Filled {
  if (typeof given === 'string') return given.replace(/\n?$/, '\n');
  return given.text.endsWith('\n') ? given : new Filled([...given.parts, '\n']);
}

/** The element is the first of `kinds` that is a key, or else the first key. Text alone is one line. */
export function readItems(list: unknown, path: string, kinds: readonly string[]): Item[] {
  if (!isList(list)) throw invalidInput(`${path} must be a list of elements; it is ${show(list)}.`);
  if (list.length > MAX_LIST_ITEMS) throw invalidInput(`${path} has more than ${MAX_LIST_ITEMS} elements.`);
  return Array.from(list).flatMap((given, at) => {
    const itemPath = `${path}[${at}]`;
    const item = isText(given) ? { text: asLine(given) } : given;
    if (!isPlainObject(item) || Object.keys(item).length === 0) {
      throw invalidInput(`${itemPath} must be an element, such as {"text": "Tea"}; it is ${show(given)}.`);
    }
    const kind = kinds.find((name) => name in item) ?? Object.keys(item)[0] ?? '';
    const { [kind]: value, ...rest } = item;
    if (value === undefined || value === null) throw invalidInput(`${itemPath}.${kind} has no value.`);
    // So that a template can say {pulse: paidInCash}.
    return value === false ? [] : [{ kind, value, rest, path: itemPath }];
  });
}

export function unknownElement({ kind, rest, path }: Item, kinds: readonly string[]): Error {
  const meant = [kind, ...Object.keys(rest)].map((key) => likelyMeant(key, kinds)).find(Boolean);
  const advice = meant ? `Did you mean ${meant}?` : `Use one of: ${listNames(kinds)}.`;
  return invalidInput(`${path} names no element; its first key is ${show(kind)}. ${advice}`);
}

/** Checks keys against fields. An unknown key is refused: its effect would be missing unnoticed. */
export function readFields<Fields extends v.ObjectEntries>(
  fields: Fields,
  given: Readonly<Record<string, unknown>>,
  path: string,
): CheckedInput<Fields> {
  const names = Object.keys(fields);
  const stray = Object.keys(given).find((key) => !names.includes(key));
  if (stray !== undefined) {
    const meant = likelyMeant(stray, names);
    const advice = meant ? `Did you mean ${meant}?` : `It takes: ${listNames(names)}.`;
    throw invalidInput(`${path}.${stray} is not a field of this element. ${advice}`);
  }
  return check(v.object(fields), given, path);
}

/** The attributes of an element without content: its value is `true`, an object of them, or the `main` one. */
export function attributesOf({ kind, value, rest, path }: Item, main?: string): Record<string, unknown> {
  if (value === true) return rest;
  if (isPlainObject(value)) return { ...rest, ...value };
  if (main !== undefined) return { ...rest, [main]: value };
  throw invalidInput(`${path}.${kind} must be true or an object; it is ${show(value)}.`);
}

/** One of the options, which may be given without their common prefix: `b` for `font_b`. */
export function prefixed(prefix: string, options: readonly string[]): Field<unknown, string> {
  const complete = (given: unknown): unknown => {
    const full = typeof given === 'string' || typeof given === 'number' ? `${prefix}${given}` : '';
    return options.includes(full.toLowerCase()) ? full : given;
  };
  return v.pipe(
    v.unknown(),
    v.transform(complete),
    v.union([v.string(), v.number()], 'must be text'),
    choice(options),
  );
}
