import { isList, isPlainObject } from './check';

/** Copying more would hold up the event loop. */
const MAX_COPIED_OBJECTS = 10_000;
const MAX_COPIED_VALUES = 200_000;
const MAX_COPIED_BYTES = 4 * 1024 * 1024;

type Container = unknown[] | Record<string, unknown>;

/**
 * An input as it is now. A flow may count up a serial in the same object while the last job still waits for its turn.
 * Beyond the limits, and where a getter throws, the copy shares its parts with the original.
 */
export function snapshot<Input extends Record<string, unknown>>(input: Input): Input {
  const root = { ...input };
  const copies = new Map<object, Container>([[input, root]]);
  let [values, bytes] = [0, 0];
  const copyOf = (value: object): unknown => {
    if (Buffer.isBuffer(value))
      return (bytes += value.length) > MAX_COPIED_BYTES ? value : Buffer.from(value);
    const known = copies.get(value);
    if (known || copies.size >= MAX_COPIED_OBJECTS || !(isList(value) || isPlainObject(value)))
      return known ?? value;
    if ((values += isList(value) ? value.length : Object.keys(value).length) > MAX_COPIED_VALUES)
      return value;
    const copy = isList(value) ? [...value] : { ...value };
    copies.set(value, copy);
    return copy;
  };
  const replace = (container: Container, key: string | number, part: unknown): void => {
    try {
      if (typeof part === 'object' && part !== null && values <= MAX_COPIED_VALUES)
        Reflect.set(container, key, copyOf(part));
    } catch {
      // Whoever needs that value reports the failure.
    }
  };
  // A Map's iterator also reaches what is added meanwhile, so no depth needs recursion.
  for (const copy of copies.values()) {
    if (isList(copy)) copy.forEach((part, at) => replace(copy, at, part));
    else for (const key in copy) replace(copy, key, copy[key]);
  }
  return root;
}
