/** What a value takes beside its characters or bytes. */
const VALUE_BYTES = 16;
const NUMBER_BYTES = 8;
/** Looking at more would hold up the event loop. */
const MAX_OPENED_OBJECTS = 10_000;
const MAX_WEIGHED_VALUES = 500_000;
/** What is assumed of an object that was not looked into. */
const UNOPENED_BYTES = 1024;
const LONG_LIST = 1024;

/**
 * Roughly the bytes that a user's value holds, a character counting as one. Any depth, circles and getters
 * that throw do no harm. Very many objects are estimated, and too many values to look at weigh `Infinity`.
 */
export function weigh(value: unknown): number {
  return addUp(value, Infinity, new Set());
}

/** Whether it weighs no more than this when written out, where a part counts as often as it is used. */
export function isAtMost(bytes: number, value: unknown): boolean {
  return addUp(value, bytes) <= bytes;
}

function addUp(root: unknown, enough: number, seen?: Set<object>): number {
  const found: object[] = [];
  let values = 0;
  let bytes = 0;
  const add = (value: unknown): void => {
    bytes += VALUE_BYTES;
    if (typeof value === 'string') bytes += value.length;
    else if (ArrayBuffer.isView(value)) bytes += value.byteLength;
    else if (isListOfBytes(value)) bytes += NUMBER_BYTES * value.length;
    else if (typeof value === 'object' && value !== null) found.push(value);
  };
  add(root);
  let opened = 0;
  // Level by level: the iterator also reaches what is added meanwhile.
  for (const next of found) {
    if (bytes > enough) break;
    if (++opened > MAX_OPENED_OBJECTS) return bytes + (found.length - MAX_OPENED_OBJECTS) * UNOPENED_BYTES;
    if (seen?.has(next)) continue;
    const parts = partsOf(next);
    if ((values += parts.length) > MAX_WEIGHED_VALUES) return Infinity;
    const before = found.length;
    for (const part of parts) add(part);
    // Only what holds other objects can be part of a circle.
    if (found.length > before) seen?.add(next);
  }
  return bytes;
}

/** As JSON leaves a Buffer. */
function isListOfBytes(value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    value.length > LONG_LIST &&
    typeof value[0] === 'number' &&
    typeof value.at(-1) === 'number'
  );
}

function partsOf(container: object): readonly unknown[] {
  try {
    return Array.isArray(container) ? container : Object.values(container);
  } catch {
    // Whoever needs that value reports the failure.
    return [];
  }
}
