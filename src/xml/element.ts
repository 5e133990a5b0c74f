const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

/** An element that was read, or is to be written. Text is exact: never trimmed or converted. */
export class XmlElement {
  constructor(
    readonly name: string,
    readonly attributes: ReadonlyMap<string, string> = NO_ATTRIBUTES,
    readonly children: readonly XmlElement[] = [],
    readonly text: string = '',
  ) {}

  attribute(name: string): string | undefined {
    return this.attributes.get(name);
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  textOf(childName: string): string | undefined {
    return this.child(childName)?.text;
  }

  renamed(name: string): XmlElement {
    return new XmlElement(name, this.attributes, this.children, this.text);
  }

  /** The same element less the children that a decoder reads in its own way. */
  without(...names: string[]): XmlElement {
    return this.withChildren(this.children.filter(({ name }) => !names.includes(name)));
  }

  withChildren(children: readonly XmlElement[]): XmlElement {
    return new XmlElement(this.name, this.attributes, children, this.text);
  }
}

export type XmlScalar = string | number | boolean;
export type XmlAttributes = Readonly<Record<string, XmlScalar | undefined>>;
export type XmlChildren = readonly (XmlElement | undefined)[];

/** Builds an element. Undefined attributes and children are left out. */
export function element(
  name: string,
  attributes: XmlAttributes = {},
  content: XmlChildren | XmlScalar = [],
): XmlElement {
  const present = new Map<string, string>();
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) present.set(key, String(value));
  }
  if (typeof content !== 'object') return new XmlElement(name, present, [], String(content));
  return new XmlElement(
    name,
    present,
    content.filter((child) => child !== undefined),
  );
}

/** An element that holds only text, or nothing when there is no value. */
export function leaf(name: string, value: XmlScalar | undefined): XmlElement | undefined {
  return value === undefined ? undefined : element(name, {}, value);
}
