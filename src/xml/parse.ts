import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { XmlElement } from './element';
import { liftLongTexts, MARK, XmlError } from './long-texts';
import { unescapeText } from './text';

export const MAX_XML_DEPTH = 64;

const TEXT = '#text';
const CDATA = '#cdata';
const ATTRIBUTES = ':@';

// The parser throws on these element names, so they pass through it behind a mark.
const RESERVED_NAMES = new Set(['constructor', 'prototype', '__proto__']);

const LARGE_DOCUMENT = 4096;

const OPTIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  ignoreDeclaration: true,
  ignorePiTags: true,
  cdataPropName: CDATA,
  trimValues: false,
  parseTagValue: false,
  // Its own decoding drops `&#x1d;`, the GS1 field separator.
  processEntities: false,
  jPath: false,
  maxNestedTags: MAX_XML_DEPTH - 1,
  onDangerousProperty: (name: string) => name,
};
const parser = new XMLParser(OPTIONS);
// Slower, so it reads only the documents that need it.
const markingParser = new XMLParser({
  ...OPTIONS,
  transformTagName: (name) => (RESERVED_NAMES.has(name) ? MARK + name : name),
});

/** The parser would read its attributes, only to drop them. */
const DECLARATION = /^<\?xml [^<>]*\?>\s*/;

/**
 * Reads a document's top-level elements. It forgives the manuals' faults, such as a mismatched closing
 * tag or a missing opening root.
 */
export function parseXml(source: string): readonly XmlElement[] {
  if (source.includes(MARK)) throw new XmlError('it contains a NUL character');
  if (source.includes('<!') && declaresDoctype(source)) throw new XmlError('it declares a DOCTYPE');
  const longTexts: string[] = [];
  const shortened =
    source.length > LARGE_DOCUMENT ? liftLongTexts(source, longTexts) : source.replace(DECLARATION, '');
  let nodes: unknown;
  try {
    nodes = (/constructor|proto/.test(shortened) ? markingParser : parser).parse(shortened);
  } catch (error) {
    // The parser's own message quotes the document, which may hold a password.
    const tooDeep = error instanceof Error && error.message.includes('Maximum nested');
    throw new XmlError(
      tooDeep ? `it nests deeper than ${MAX_XML_DEPTH} levels` : 'it is not well-formed XML',
    );
  }
  return toElement('', undefined, nodes, longTexts).children;
}

/** The strict check that the simulators apply, so that a client's slip is not forgiven. */
export function isWellFormed(source: string): boolean {
  return XMLValidator.validate(source) === true;
}

function declaresDoctype(source: string): boolean {
  for (let at = source.indexOf('<!'); at >= 0; at = source.indexOf('<!', at + 2)) {
    const end = source.startsWith('<!--', at) ? '-->' : source.startsWith('<![CDATA[', at) ? ']]>' : '';
    if (end === '') return true;
    at = source.indexOf(end, at);
    if (at < 0) break;
  }
  return false;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

function restore(text: string, longTexts: string[]): string {
  if (longTexts.length === 0) return unescapeText(text);
  return unescapeText(text.replace(/\0(\d+)\0/g, (_, index: string) => longTexts[Number(index)] ?? ''));
}

function toAttributes(raw: unknown, longTexts: string[]): Map<string, string> | undefined {
  if (!isRecord(raw)) return undefined;
  const attributes = new Map<string, string>();
  for (const key in raw) attributes.set(key.slice(1), restore(String(raw[key]), longTexts));
  return attributes;
}

function toElement(name: string, attributes: unknown, nodes: unknown, longTexts: string[]): XmlElement {
  const children: XmlElement[] = [];
  let text = '';
  for (const node of isList(nodes) ? nodes : []) {
    if (!isRecord(node)) continue;
    for (const key in node) {
      const value = node[key];
      if (key === TEXT) text += restore(String(value), longTexts);
      else if (key === CDATA) text += literalText(value);
      else if (key !== ATTRIBUTES) children.push(toElement(key, node[ATTRIBUTES], value, longTexts));
    }
  }
  // Between child elements, white space is only layout.
  if (children.length > 0 && text.trim() === '') text = '';
  const ownName = name.startsWith(MARK) ? name.slice(1) : name;
  return new XmlElement(ownName, toAttributes(attributes, longTexts), children, text);
}

function literalText(nodes: unknown): string {
  const node = isList(nodes) ? nodes[0] : undefined;
  return isRecord(node) ? String(node[TEXT]) : '';
}
