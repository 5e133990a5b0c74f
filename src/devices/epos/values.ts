/** The children of a `data` element as plain values, and back. */
import { isList, isPlainObject, show } from '../../actions/check';
import { invalidInput, quote } from '../../errors';
import {
  element,
  MAX_XML_DEPTH,
  type PlainObject,
  type Readers,
  toPlain,
  whyUnsendable,
  XmlElement,
  camelCase,
} from '../../xml';

export const XML_NAME = /^[A-Za-z_][\w.-]*$/;
const MAX_VALUE_DEPTH = MAX_XML_DEPTH / 4;

/** As `toPlain`, but `array="true"` makes a list even of one item. */
export function readValues(parent: XmlElement, known?: Readers): PlainObject {
  const plain = toPlain(unmarked(parent), known);
  for (const [name, group] of groupByName(parent.children)) {
    const isArray = group[0]?.attribute('array') === 'true';
    if (!isArray && group.every(({ children }) => children.length === 0)) continue;
    const key = camelCase(name);
    const items = group.map((item) =>
      item.children.length > 0 ? readValues(item, known) : (known?.get(key)?.(item.text) ?? item.text),
    );
    plain[key] = isArray || items.length > 1 ? items : items[0];
  }
  return plain;
}

function unmarked({ name, attributes, children, text }: XmlElement): XmlElement {
  return new XmlElement(name, new Map([...attributes].filter(([key]) => key !== 'array')), children, text);
}

function groupByName(elements: readonly XmlElement[]): Map<string, XmlElement[]> {
  const groups = new Map<string, XmlElement[]>();
  for (const item of elements) {
    const group = groups.get(item.name);
    if (group) group.push(item);
    else groups.set(item.name, [item]);
  }
  return groups;
}

/** A list repeats its element and marks the first, also when there is only one. Bytes become hex. */
export function writeValues(
  values: Readonly<Record<string, unknown>>,
  path: string,
  depth = 0,
): XmlElement[] {
  if (depth > MAX_VALUE_DEPTH) throw invalidInput(`${path} nests deeper than ${MAX_VALUE_DEPTH} levels.`);
  return Object.entries(values).flatMap(([name, value]) => {
    if (!XML_NAME.test(name)) throw invalidInput(`${path} has the key ${quote(name)}, which is no XML name.`);
    if (value === undefined || value === null) return [];
    if (!isList(value)) return element(name, {}, contentOf(value, `${path}.${name}`, depth));
    return value.map((item, at) =>
      element(name, { array: at === 0 ? true : undefined }, contentOf(item, `${path}.${name}[${at}]`, depth)),
    );
  });
}

function contentOf(value: unknown, path: string, depth: number): string | XmlElement[] {
  if (Buffer.isBuffer(value)) return value.toString('hex').toUpperCase();
  if (isPlainObject(value)) return writeValues(value, path, depth + 1);
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
    throw invalidInput(
      `${path} must be text, a number, a flag, a Buffer or an object; it is ${show(value)}.`,
    );
  }
  const problem = whyUnsendable(String(value));
  if (problem) throw invalidInput(`${path} ${problem}.`);
  return String(value);
}
