import type { XmlElement } from './element';

export type PlainValue = string | number | boolean | null | Buffer | PlainValue[] | PlainObject;
export interface PlainObject {
  [key: string]: PlainValue | undefined;
}

/** How the text under a camelCase key is read. Text under any other key stays text. */
export type Readers = ReadonlyMap<string, (text: string) => PlainValue>;

export function readers(...groups: [read: (text: string) => PlainValue, keys: string[]][]): Readers {
  return new Map(groups.flatMap(([read, keys]) => keys.map((key) => [key, read] as const)));
}

/** Text that is no number is kept, so that nothing the device said is lost. */
export function asNumber(text: string): number | string {
  return /^\s*[-+]?(\d+(\.\d*)?|\.\d+)\s*$/.test(text) ? Number(text) : text;
}

export function asHexNumber(text: string): number | string {
  return /^\s*(0x)?[\da-f]{1,13}\s*$/i.test(text) ? parseInt(text, 16) : text;
}

export function asFlag(text: string): boolean | string {
  const word = text.trim().toLowerCase();
  if (word === 'true' || word === '1') return true;
  return word === 'false' || word === '0' ? false : text;
}

const MAX_CACHED_NAMES = 1000;
const MAX_CACHED_NAME_LENGTH = 64;
const camelNames = new Map<string, string>();

/** `PRINTHEAD_ID` becomes `printheadId`, `FPGAVersion` becomes `fpgaVersion`. */
export function camelCase(name: string): string {
  let camel = camelNames.get(name);
  if (camel === undefined) {
    const words = name
      .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$2 ')
      .toLowerCase()
      .split(/[\s_-]+/)
      .filter((word) => word !== '');
    camel = words.map((word, at) => (at ? word.charAt(0).toUpperCase() + word.slice(1) : word)).join('');
    if (camelNames.size < MAX_CACHED_NAMES && name.length <= MAX_CACHED_NAME_LENGTH) {
      camelNames.set(name, camel);
    }
  }
  return camel;
}

const NO_READERS: Readers = new Map();

/** Turns an element's attributes and children into camelCase keys. A repeated name becomes a list. */
export function toPlain(source: XmlElement, known: Readers = NO_READERS): PlainObject {
  const plain: PlainObject = {};
  for (const [name, text] of source.attributes) {
    const key = camelCase(name);
    addValue(plain, key, readText(key, text, known));
  }
  for (const child of source.children) {
    const key = camelCase(child.name);
    addValue(plain, key, toPlainValue(key, child, known));
  }
  if (source.text !== '') addValue(plain, 'value', source.text);
  return plain;
}

function toPlainValue(key: string, source: XmlElement, known: Readers): PlainValue {
  // The unit of a known quantity is fixed and documented; an unknown one keeps it.
  const onlyKnownUnit = source.attributes.size === 1 && source.attributes.has('unit') && known.has(key);
  const isScalar = source.children.length === 0 && (source.attributes.size === 0 || onlyKnownUnit);
  return isScalar ? readText(key, source.text, known) : toPlain(source, known);
}

function readText(key: string, text: string, known: Readers): PlainValue {
  const read = known.get(key);
  return read ? read(text) : text;
}

function addValue(plain: PlainObject, key: string, value: PlainValue): void {
  const earlier = Object.hasOwn(plain, key) ? plain[key] : undefined;
  if (earlier === undefined) plain[key] = value;
  else if (Array.isArray(earlier)) earlier.push(value);
  else plain[key] = [earlier, value];
}
