import { check } from '../../actions/check';
import { invalidInput, messageOf } from '../../errors';
import { decodeFile } from '../../text/decode';
import { element, isWellFormed, parseXml, writeXml, type XmlElement } from '../../xml';
import {
  elementName,
  type Extension,
  EXTENSION_NAME,
  EXTENSIONS_KEY,
  type GroupLayout,
  layoutOf,
  type Part,
  UNREPORTED,
} from './layout';
import { SUBUNIT_REFERENCES, type SubunitReference, SUBUNITS, type Subunits } from './subunits';

/** The schema declares this element, but its display buffer uses another. */
const ALIASES = new Map([['ConsoleDisplayBufferText', 'ConsoleDisplayText']]);

/** Reads a `<Subunits>` or `<Subunit>` document. Throws `INVALID_INPUT`, naming the place. */
export function readSubunitsXml(source: string | Buffer): Subunits {
  const root = readRoot(source, 'Subunits', 'Subunit');
  const lists =
    nameOf(root) === 'Subunit'
      ? root.children.map((one) => element(`${nameOf(one)}s`, {}, [one]))
      : root.children;
  return check(SUBUNITS, fromElement(SUBUNITS, root.withChildren(lists)), 'subunits');
}

export function readSubunitReferencesXml(source: string | Buffer): SubunitReference[] {
  const root = readRoot(source, 'SubunitReferences');
  return check(SUBUNIT_REFERENCES, fromElement(SUBUNIT_REFERENCES, root), 'references');
}

function readRoot(source: string | Buffer, ...names: [string, ...string[]]): XmlElement {
  const text = (typeof source === 'string' ? source : decodeFile(source)).trim();
  let root: XmlElement | undefined;
  try {
    [root] = parseXml(text);
  } catch (error) {
    throw invalidInput(`the document cannot be read: ${messageOf(error)}.`);
  }
  // The parser forgives a document that breaks off, which would lose subunits unnoticed.
  if (!root || !isWellFormed(text))
    throw invalidInput('the document is not well-formed XML, or is cut short.');
  if (!names.includes(nameOf(root)))
    throw invalidInput(`the document's root is <${root.name}>, not <${names[0]}>.`);
  return root;
}

/** The schema has no namespace, but a document that embeds it may give it one. */
function nameOf({ name }: XmlElement): string {
  const local = name.slice(name.indexOf(':') + 1);
  return ALIASES.get(local) ?? local;
}

function misplaced(child: XmlElement, parent: XmlElement): Error {
  return invalidInput(`<${child.name}> does not belong in <${parent.name}>.`);
}

function fromElement(part: Part, source: XmlElement): unknown {
  const layout = layoutOf(part);
  if (layout.kind === 'group') return fromChildren(layout, source);
  if (layout.kind !== 'list')
    return layout.kind === 'scalar' ? layout.read(source.text) : toExtension(source);
  return source.children.map((child) => {
    if (nameOf(child) !== layout.itemName) throw misplaced(child, source);
    return fromElement(layout.item, child);
  });
}

function fromChildren(layout: GroupLayout, source: XmlElement): object {
  const known = new Map(
    Object.entries(layout.parts).map(([key, part]) => [elementName(layout, key), { key, part }]),
  );
  const values: Record<string, unknown> = {};
  const extensions: Extension[] = [];
  for (const child of source.children) {
    const entry = known.get(nameOf(child));
    if (entry && entry.key in values) throw invalidInput(`<${child.name}> stands twice in <${source.name}>.`);
    if (entry) values[entry.key] = fromElement(entry.part, child);
    else if (EXTENSIONS_KEY in layout.parts) extensions.push(toExtension(child));
    else throw misplaced(child, source);
  }
  const kept: Extension[] = [];
  for (const extension of extensions) {
    const entry = extension.name === UNREPORTED ? known.get(extension.value) : undefined;
    if (entry?.part.type === 'nullable') values[entry.key] = null;
    else kept.push(extension);
  }
  return kept.length > 0 ? { ...values, [EXTENSIONS_KEY]: kept } : values;
}

/** An element that the schema lacks is passed on as an extension of its name. */
function toExtension(source: XmlElement): Extension {
  const { name: stated, ...attributes } = Object.fromEntries(source.attributes);
  const name = nameOf(source) === EXTENSION_NAME ? stated : source.name;
  return {
    ...(name !== undefined && { name }),
    value: source.text,
    ...(Object.keys(attributes).length > 0 && { attributes }),
    ...(source.children.length > 0 && { xml: source.children.map((child) => writeXml(child)).join('') }),
  };
}
