/** The `Entry` structure that carries label contents and properties. */
import { element, leaf, toPlain, type XmlElement } from '../../xml';
import { isOfContent } from './properties';

/** What an entry points at. Without `content` a property is the object's, and without `object` the label's. */
export interface Reference {
  group: string;
  object?: string;
  content?: string;
  property?: string;
}

/** An entry as it is sent. */
export interface Assignment extends Reference {
  values: string[];
}

/** An entry as the device reports it: with `values` for a content buffer, else with `value`. */
export interface Entry extends Reference {
  value?: string;
  values?: string[];
  objectType?: string;
  contentType?: string;
}

export const ANY_NAME = '.*';

/** In queries, names are regular expressions. */
export function literalPattern(name: string): string {
  return name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Asks for the named ones, and for any where a name is left out. */
export function toQuery(
  { group, object, content, property }: Partial<Reference>,
  toPattern = literalPattern,
): Reference {
  const pattern = (name?: string): string => (name === undefined ? ANY_NAME : toPattern(name));
  const ofObject = content === undefined && !isOfContent(property);
  return {
    group: pattern(group),
    object: pattern(object),
    content: ofObject ? undefined : pattern(content),
    property,
  };
}

export function encodeEntry({ group, object, content, property, values }: Assignment): XmlElement {
  const reference = element('Reference', {}, [
    leaf('Job', 0),
    leaf('Group', group),
    leaf('Object', object),
    leaf('Content', content),
    leaf('Property', property),
  ]);
  return element('Entry', {}, [reference, ...values.map((value) => leaf('Value', value))]);
}

export function encodeQuery(reference: Reference): XmlElement {
  return encodeEntry({ ...reference, values: [''] });
}

const NAME_ELEMENTS = ['Job', 'Group', 'Object', 'Content', 'Property'];

function decodeEntry(source: XmlElement): Entry {
  const reference = source.child('Reference') ?? element('Reference');
  const entry: Entry = { group: reference.textOf('Group') ?? '' };
  for (const [key, name] of [
    ['object', 'Object'],
    ['content', 'Content'],
    ['property', 'Property'],
  ] as const) {
    const text = reference.textOf(name);
    if (text) entry[key] = text;
  }
  const values = source.all('Value').map(({ text }) => text);
  const isBuffer = reference.textOf('ContentType') === 'ContentBuffer' && entry.property === undefined;
  const value = isBuffer || values.length !== 1 ? { values } : { value: values[0] };
  return { ...entry, ...value, ...toPlain(reference.without(...NAME_ELEMENTS)) };
}

export function decodeEntries(data: XmlElement): Entry[] {
  return data.all('Entry').map(decodeEntry);
}
