import * as v from 'valibot';
import { check, isList, isPlainObject } from '../../actions/check';
import { invalidInput } from '../../errors';
import { element, isWellFormed, parseXml, writeXml, XmlElement } from '../../xml';
import {
  elementName,
  type Extension,
  EXTENSION,
  EXTENSION_NAME,
  EXTENSIONS_KEY,
  type GroupLayout,
  layoutOf,
  type Part,
  UNREPORTED,
} from './layout';
import { SUBUNIT_REFERENCES, type SubunitReference, SUBUNITS, type Subunits } from './subunits';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** A `<Subunits>` document. Throws `INVALID_INPUT` for anything that the schema would not accept. */
export function writeSubunitsXml(subunits: Subunits): string {
  return DECLARATION + writeXml(toElement('Subunits', SUBUNITS, check(SUBUNITS, subunits, 'subunits')));
}

/** A `<SubunitReferences>` document. */
export function writeSubunitReferencesXml(references: SubunitReference[]): string {
  const root = toElement(
    'SubunitReferences',
    SUBUNIT_REFERENCES,
    check(SUBUNIT_REFERENCES, references, 'references'),
  );
  const crowded = root.children.findIndex(({ children }) => children.length > 1);
  if (crowded >= 0) throw invalidInput(`references[${crowded}] must hold only one id.`);
  return DECLARATION + writeXml(root);
}

const SCALAR = v.union([v.string(), v.number(), v.boolean()]);

function toElement(name: string, part: Part, value: unknown): XmlElement {
  const layout = layoutOf(part);
  switch (layout.kind) {
    case 'group':
      return element(name, {}, isPlainObject(value) ? toChildren(layout, value) : []);
    case 'list':
      return element(
        name,
        {},
        (isList(value) ? value : []).map((item) => toElement(layout.itemName, layout.item, item)),
      );
    case 'extension':
      return toExtension(check(EXTENSION, value));
    case 'scalar':
      return element(name, {}, check(SCALAR, value ?? layout.standIn, name));
  }
}

function toChildren(layout: GroupLayout, source: Record<string, unknown>): XmlElement[] {
  const children: XmlElement[] = [];
  const unreported: XmlElement[] = [];
  for (const [key, part] of Object.entries(layout.parts)) {
    if (source[key] === undefined) continue;
    const child = toElement(elementName(layout, key), part, source[key]);
    children.push(...(key === EXTENSIONS_KEY ? child.children : [child]));
    if (source[key] === null) unreported.push(toExtension({ name: UNREPORTED, value: child.name }));
  }
  return [...children, ...unreported];
}

function toExtension({ name, value, attributes, xml }: Extension): XmlElement {
  const head = element(EXTENSION_NAME, { name, ...attributes });
  const wrapped = `<${EXTENSION_NAME}>${xml ?? ''}</${EXTENSION_NAME}>`;
  if (xml !== undefined && !isWellFormed(wrapped))
    throw invalidInput("an extension's xml is not well-formed.");
  const children = xml === undefined ? [] : parseXml(wrapped)[0]?.children;
  return new XmlElement(EXTENSION_NAME, head.attributes, children, value);
}
