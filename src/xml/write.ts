import type { XmlElement } from './element';
import { escapeText } from './text';

export function writeXml(root: XmlElement, escape: (text: string) => string = escapeText): string {
  let start = root.name;
  for (const [name, value] of root.attributes) start += ` ${name}="${escape(value)}"`;
  let content = escape(root.text);
  for (const child of root.children) content += writeXml(child, escape);
  return content === '' ? `<${start}/>` : `<${start}>${content}</${root.name}>`;
}
