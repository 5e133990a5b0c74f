/** Just enough of a workbook's XML to cut it into portions. It is handled as Latin-1, which keeps every byte. */

export function attribute(name: string): (tag: string) => string | undefined {
  const pattern = new RegExp(String.raw`\s${name}\s*=\s*(["'])(.*?)\1`);
  return (tag) => pattern.exec(tag)?.[2];
}

/** Matches an element that does not nest, and captures its attributes and content. */
export function element(name: string): RegExp {
  return new RegExp(String.raw`<(?:\w+:)?${name}(\s[^<>]*?)?(?:/>|>(.*?)</(?:\w+:)?${name}>)`, 'gs');
}

/** The namespace prefix of the part's elements, with its colon. */
export function prefixIn(xml: Buffer): string {
  return /<(\w+:)?\w+[\s>]/.exec(xml.toString('latin1', 0, 2000))?.[1] ?? '';
}
