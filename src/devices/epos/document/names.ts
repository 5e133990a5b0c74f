import type { XmlElement } from '../../../xml';

export function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}

/** The outermost elements of this name, whatever their prefix and however deep they are wrapped. */
export function findAll(elements: readonly XmlElement[], name: string): XmlElement[] {
  return elements.flatMap((found) => (localName(found) === name ? [found] : findAll(found.children, name)));
}
