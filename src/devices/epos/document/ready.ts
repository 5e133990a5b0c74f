/** Documents that come as XML: bare, in a SOAP envelope, or in Server Direct Print's wrapper. */
import { invalidInput, messageOf } from '../../../errors';
import { isWellFormed, parseXml, whyUnsendable, XmlElement } from '../../../xml';
import { MAX_JOB_BYTES } from '../tables/constants';
import { refusePlaces } from './filled';
import { findAll, localName } from './names';
import { namedChildren } from './ready-check';

const XML_START =
  /^\s*<(\?xml\s|!--|([\w.-]+:)?(epos-print|epos-display|Envelope|PrintRequestInfo|ePOSPrint|ePOSDisplay|PrintData|DisplayData|text)[\s/>]|(feed|barcode|symbol|image|logo|cut|pulse|page|hline|sound|reset|clear)(\s+[\w-]+=|\s*\/>))/;

/** Other text that starts with `<`, such as `<< Thank you >>`, is just text. */
export const looksLikeXml = (text: string): boolean => XML_START.test(text);

/** Takes out the one `root` element, and changes nothing in it but the way that it names its namespace. */
export function readDocument(text: string, root: string, namespace: string): XmlElement {
  if (text.length > 2 * MAX_JOB_BYTES) throw invalidInput('the document is larger than any printer takes.');
  const source = text.trimStart();
  const problem = whyUnsendable(source);
  if (problem) throw invalidInput(`the document ${problem}.`);
  let found: XmlElement[];
  try {
    found = findAll(parseXml(source), root);
  } catch (error) {
    throw invalidInput(`the document cannot be read: ${messageOf(error)}.`);
  }
  const [document] = found;
  if (!document) throw invalidInput(`the XML has no ${root} element. To send it as text, use [{"text": …}].`);
  if (found.length > 1)
    throw invalidInput(`the XML has ${found.length} ${root} elements. Send each in a message of its own.`);
  if (!isWellFormed(source)) {
    throw invalidInput(
      'the document is not well-formed XML. Close every tag, and write & as &amp; and < as &lt;.',
    );
  }
  const { attributes, children } = unprefixed(document);
  if (document.text.trim() !== '') throw invalidInput('the document has text outside any text element.');
  return new XmlElement(root, new Map([['xmlns', namespace], ...attributes]), children);
}

/** A template has places only in the content of the `open` elements. */
export function refuseStrayPlaces(parent: XmlElement, name: string, open: readonly string[]): void {
  for (const [key, value] of parent.attributes) refusePlaces(value, `${key} of ${name}`);
  if (!open.includes(parent.name)) refusePlaces(parent.text, name);
  const holdsOpen = /^(epos-|page$)/.test(parent.name);
  for (const [child, childName] of namedChildren(parent, name))
    refuseStrayPlaces(child, childName, holdsOpen ? open : []);
}

function unprefixed(given: XmlElement): XmlElement {
  const attributes = new Map([...given.attributes].filter(([name]) => !/^xmlns$|:/.test(name)));
  const name = localName(given);
  // An editor's line breaks in hex or base64 are layout.
  const isEncoded = name === 'command' || name === 'image';
  return new XmlElement(
    name,
    attributes,
    given.children.map(unprefixed),
    isEncoded ? given.text.replace(/\s/g, '') : given.text,
  );
}
