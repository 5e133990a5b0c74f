/** An `epos-print` document that came as XML: checked, and filled if it is a template. */
import * as v from 'valibot';
import { element, XmlElement } from '../../../xml';
import { PRINT_NAMESPACE } from '../tables/constants';
import { BEYOND_SINGLE_BYTE, PRINT_LANGUAGES } from '../tables/languages';
import { checkBatches } from './batch';
import { checkCodes, firstPrintable, Room } from './code-check';
import { type Fill, Filled, nameOf } from './filled';
import { captionOf, fillCode } from './filled-code';
import type { Paper } from './print-list';
import { readDocument, refuseStrayPlaces } from './ready';
import { checkGrammar, type Grammar, namedChildren, type Rules } from './ready-check';
import { textReader } from './text';
import {
  ANYWHERE,
  BARCODE_FIELDS,
  IMAGE_FIELDS,
  LOGO_FIELDS,
  PAGE_ONLY,
  PLAIN_ELEMENTS,
  symbolFields,
  symbolTypeField,
  TEXT_FIELDS,
  u16,
} from './vocabulary';
import type { Composed } from './written';

const { color, align, mode } = IMAGE_FIELDS;
const MARKS = ['page', 'command', 'batch-begin', 'batch-end', 'rotate-begin', 'rotate-end'];
const RULES = new Map<string, Rules>([
  ...MARKS.map((name): [string, Rules] => [name, { fields: {} }]),
  ...[...PLAIN_ELEMENTS].map(([name, { fields }]): [string, Rules] => [
    name,
    { fields, required: name === 'area' ? ['x', 'y'] : [] },
  ]),
  ['text', { fields: TEXT_FIELDS }],
  ['logo', { fields: LOGO_FIELDS }],
  ['image', { fields: { width: u16, height: u16, color, align, mode } }],
  ['barcode', { fields: v.omit(v.object(BARCODE_FIELDS), ['raw']).entries, required: ['type'] }],
]);

/** Epson's own tools write a 0 for what a symbology ignores. */
function symbolRules(type: string): Rules {
  const { level, width, height, size, rotate } = symbolFields(type);
  const ignored = v.unknown();
  const fields = {
    type: symbolTypeField,
    level: /^(qrcode|pdf417|aztec)/.test(type) ? level : ignored,
    width: type.startsWith('maxicode') ? ignored : width,
    height: type.startsWith('pdf417') ? height : ignored,
    size,
    align,
    rotate,
  };
  return { fields, required: ['type'] };
}

const grammar: Grammar = (source, parent) => {
  const { name } = source;
  const isPlaced =
    parent.name === 'page'
      ? ANYWHERE.has(name) || PAGE_ONLY.has(name)
      : parent.name === 'epos-print' && !PAGE_ONLY.has(name);
  if (!isPlaced) return undefined;
  return name === 'symbol' ? symbolRules(source.attribute('type') ?? '') : RULES.get(name);
};

class ContentReader {
  /** Whether some text relies on the job's language, since the document has named none before it. */
  needsLang = false;
  private lang?: string;

  constructor(
    private readonly paper: Paper,
    private readonly fill: Fill,
  ) {}

  async readAll(parent: XmlElement, owner: string): Promise<XmlElement[]> {
    const room = new Room(this.paper.paperWidth, parent.name === 'page');
    const children: XmlElement[] = [];
    for (const [child, name] of namedChildren(parent, owner)) {
      const read = await this.read(child, name, room);
      children.push(read);
      room.follow(read);
    }
    return children;
  }

  private async read(source: XmlElement, name: string, room: Room): Promise<XmlElement> {
    if (source.name === 'page') return source.withChildren(await this.readAll(source, name));
    if (source.name === 'text') {
      this.lang = source.attribute('lang') ?? this.lang;
      const text = textReader(this.lang ?? this.paper.lang, PRINT_LANGUAGES)(this.fill(source.text), name);
      this.needsLang ||= this.lang === undefined && BEYOND_SINGLE_BYTE.test(text);
      return new XmlElement(source.name, source.attributes, source.children, text);
    }
    const data = source.name === 'barcode' || source.name === 'symbol' ? this.fill(source.text) : '';
    if (!(data instanceof Filled)) return source;
    const given = source.attribute('type') ?? '';
    const code = fillCode(data, {
      type: given,
      isLinear: source.name === 'barcode',
      isRaw: true,
      path: name,
    });
    if (!code) return captionOf(data, given);
    const { type, contents } = code;
    const attributes = { ...Object.fromEntries(source.attributes), type };
    const candidates = contents.map((content) => element(source.name, attributes, content));
    return firstPrintable(candidates, nameOf(data, name), data.text, room);
  }
}

/** With `fill`, the text is a template's. Fails with `INVALID_INPUT`. */
export async function readyPrint(text: string, paper: Paper, fill?: Fill): Promise<Composed> {
  const owner = fill ? 'the template' : 'the document';
  const given = readDocument(text, 'epos-print', PRINT_NAMESPACE);
  if (fill) refuseStrayPlaces(given, owner, ['text', 'barcode', 'symbol']);
  const doubt = checkGrammar(given, owner, grammar);
  const reader = new ContentReader(paper, fill ?? String);
  const read = given.withChildren(await reader.readAll(given, owner));
  await checkCodes(read, paper.paperWidth);
  const names = new Map(namedChildren(read, owner));
  await checkBatches(read.children, paper.paperWidth, (begin) => names.get(begin) ?? owner);
  const lead = reader.needsLang ? [element('text', { lang: paper.lang })] : [];
  return { document: read.withChildren([...lead, ...read.children]), doubt };
}
