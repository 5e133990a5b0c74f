/** Typed values out of a reply. What a device leaves out or garbles is null, unless it is required. */
import { badReply, quote } from '../../errors';
import { asFlag, asNumber, type XmlElement } from '../../xml';

export function textIn(source: XmlElement | undefined, name: string): string | null {
  return source?.textOf(name)?.trim() ?? null;
}

export function numberIn(source: XmlElement | undefined, name: string): number | null {
  const value = asNumber(source?.textOf(name) ?? '');
  return typeof value === 'number' ? value : null;
}

export function flagIn(source: XmlElement | undefined, name: string): boolean | null {
  const value = asFlag(source?.textOf(name) ?? '');
  return typeof value === 'boolean' ? value : null;
}

/** The names of the elements inside every `<name>` child, which is how the device lists conditions. */
export function conditionsIn(source: XmlElement, name: string): string[] {
  return source.all(name).flatMap(({ children }) => children.map((child) => child.name));
}

export function required<Value>(
  read: (source: XmlElement, name: string) => Value | null,
  source: XmlElement,
  name: string,
): Value {
  const value = read(source, name);
  if (value !== null) return value;
  const text = source.textOf(name);
  throw badReply(text === undefined ? `it has no <${name}>` : `its <${name}> is ${quote(text)}`);
}
