import * as v from 'valibot';
import { check, isPlainObject, show } from '../../../actions/check';
import { choice, flag, matching, wholeNumber } from '../../../actions/fields';
import { likelyMeant } from '../../../actions/suggest';
import { invalidInput } from '../../../errors';
import { element, whyUnsendable, writeXml, type XmlAttributes, XmlElement } from '../../../xml';
import { DISPLAY_COLUMNS, DISPLAY_NAMESPACE, DISPLAY_ROWS, MAX_JOB_BYTES } from '../tables/constants';
import { DISPLAY_LANGUAGES, MARQUEE_LANGUAGES } from '../tables/languages';
import { XML_NAME } from '../values';
import { cellsOf, layOutRow, margins, readCells, wrap } from './columns';
import { commandField } from './fields';
import { type Fill, Filled, nameOf } from './filled';
import { attributesOf, isText, type Item, readFields, readItems, unknownElement } from './items';
import { languageField } from './language';
import { tooLarge } from './print-list';
import { readDocument, refuseStrayPlaces } from './ready';
import { checkGrammar, type Grammar, namedChildren, type Rules } from './ready-check';
import type { Source } from './source';
import { type ReadText, textReader } from './text';
import { alignField, type PlainElement } from './vocabulary';
import type { Composed } from './written';

// The ranges of the largest display: only the device knows its own size.
const column = v.optional(wholeNumber(1, 44));
const row = v.optional(wholeNumber(1, 19));

const STYLE_FIELDS = {
  y: row,
  reverse: v.optional(flag, false),
  lang: v.optional(languageField(DISPLAY_LANGUAGES), 'en'),
  color: v.optional(matching(/^#[\da-fA-F]{6}$/, 'must be a colour such as #FF8800')),
  columns: v.optional(wholeNumber(1, 44), DISPLAY_COLUMNS),
};
const TEXT_FIELDS = { ...STYLE_FIELDS, x: column, align: alignField };

const MARQUEE_FIELDS = {
  format: v.optional(choice(['walk', 'place']), 'walk'),
  // The one value that every model allows, and a pace that every display keeps up with.
  repeat: v.optional(wholeNumber(0, 127), 0),
  uwait: v.optional(wholeNumber(0, 2000), 600),
  rwait: v.optional(wholeNumber(100, 2000), 1000),
  lang: v.optional(languageField(MARQUEE_LANGUAGES), 'en'),
};

const PLAIN_ELEMENTS = new Map<string, PlainElement>([
  [
    'window',
    {
      main: 'number',
      fields: {
        number: wholeNumber(1, 4),
        x: column,
        y: row,
        width: column,
        height: row,
        scrollmode: v.optional(choice(['overwrite', 'v_scroll', 'h_scroll'])),
        destroy: v.optional(flag),
      },
    },
  ],
  [
    'cursor',
    {
      main: 'moveto',
      fields: {
        x: column,
        y: row,
        moveto: v.optional(choice(['top_left', 'top_right', 'bottom_left', 'bottom_right'])),
        type: v.optional(choice(['none', 'underline'])),
      },
    },
  ],
  ['blink', { main: 'interval', fields: { interval: wholeNumber(0, 12750) } }],
  ['brightness', { main: 'value', fields: { value: choice(['20', '40', '60', '100']) } }],
  ['clock', { fields: {} }],
  ['clear', { fields: {} }],
  ['reset', { fields: {} }],
]);

// `backgroundcolor` has an attribute named `row`.
const KINDS = ['text', 'backgroundcolor', 'screen', 'row', 'marquee', 'command', ...PLAIN_ELEMENTS.keys()];

/** With those of larger displays. */
export const DISPLAY_ELEMENTS = [
  ...KINDS,
  ...[
    'textarea',
    'slideshow',
    'downloadimage',
    'nvimage',
    'registerdownloadimage',
    'symbol',
    'clearimage',
    'clearsymbol',
  ],
];

const { reverse, lang: langField, color: colorField } = STYLE_FIELDS;
const RULES = new Map<string, Rules>([
  ...PLAIN_ELEMENTS,
  ['text', { fields: { x: column, y: row, reverse, lang: langField, color: colorField } }],
  ['marquee', { fields: MARQUEE_FIELDS }],
  ['command', { fields: {} }],
]);
const grammar: Grammar = ({ name }, parent) => (parent.name === 'epos-display' ? RULES.get(name) : undefined);

const readerFor = (lang: string, kind = 'text'): ReadText =>
  textReader(lang, kind === 'marquee' ? MARQUEE_LANGUAGES : DISPLAY_LANGUAGES);

/** Any form of content as an `epos-display` document. Fails with `INVALID_INPUT`. */
export function composeDisplay(source: Source): Composed {
  if (source.form === 'picture')
    throw invalidInput('content is an image, and must be text, a document or a list.');
  const { name } = source;
  const composed =
    source.form === 'xml'
      ? readyDisplay(source.text, source.fill)
      : {
          document: element(
            'epos-display',
            { xmlns: DISPLAY_NAMESPACE },
            composeList(source.form === 'list' ? source.list : screenOf(source.text, name), name),
          ),
        };
  if (Buffer.byteLength(writeXml(composed.document)) > MAX_JOB_BYTES) throw tooLarge();
  return composed;
}

function readyDisplay(xml: string, fill?: Fill): Composed {
  const owner = fill ? 'the template' : 'the document';
  const given = readDocument(xml, 'epos-display', DISPLAY_NAMESPACE);
  if (fill) refuseStrayPlaces(given, owner, ['text', 'marquee']);
  const doubt = checkGrammar(given, owner, grammar);
  let inForce = 'en';
  const children = namedChildren(given, owner).map(([child, name]) => {
    if (child.name !== 'text' && child.name !== 'marquee') return child;
    if (child.name === 'text') inForce = child.attribute('lang') ?? inForce;
    const lang = child.name === 'text' ? inForce : (child.attribute('lang') ?? 'en');
    const text = readerFor(lang, child.name)(fill?.(child.text) ?? child.text, name);
    return new XmlElement(child.name, child.attributes, child.children, text);
  });
  return { document: given.withChildren(children), doubt };
}

/** Plain text replaces all that is shown. */
function screenOf(given: string | Filled, name: string): unknown[] {
  const text = readerFor('en')(given, name).replace(/\n+$/, '');
  const lines = text.length > 1000 ? undefined : wrap(text, DISPLAY_COLUMNS);
  if (!lines || lines.length > DISPLAY_ROWS) {
    throw invalidInput(
      `${nameOf(given, name)} does not fit ${DISPLAY_ROWS} rows of ${DISPLAY_COLUMNS} characters; it is ${show(text)}. Shorten it, or use a row or marquee element.`,
    );
  }
  return [{ reset: true }, ...lines.map((line, at) => ({ text: line, y: at + 1 }))];
}

function composeList(list: unknown[], name: string): XmlElement[] {
  // Bare texts fill the rows in turn.
  let rows = 0;
  const placed = list.map((item) => (isText(item) ? { text: item, align: 'left', y: ++rows } : item));
  return readItems(placed, name, KINDS).flatMap((item) => {
    const { kind, value, rest, path } = item;
    if (kind === 'text') return composeText(item);
    if (kind === 'row') return composeRow(item);
    if (kind === 'marquee') {
      const attributes = readFields(MARQUEE_FIELDS, rest, path);
      return element(kind, attributes, readerFor(attributes.lang, kind)(value, `${path}.marquee`));
    }
    if (kind === 'command')
      return element(kind, readFields({}, rest, path), check(commandField, value, `${path}.command`));
    const plain = PLAIN_ELEMENTS.get(kind);
    if (!plain) return passThrough(item);
    const attributes = readFields(plain.fields, attributesOf(item, plain.main), path);
    const problem = whyIgnored(kind, attributes);
    if (problem) throw invalidInput(`${path}.${kind} ${problem}.`);
    return element(kind, attributes);
  });
}

/** What a display would accept and then not do. */
function whyIgnored(
  kind: string,
  { x, y, width, height, destroy, moveto }: XmlAttributes,
): string | undefined {
  const given = [x, y, width, height].filter((value) => value !== undefined).length;
  if (kind === 'window' && given % 4 !== 0) return 'needs all of x, y, width and height, or none';
  if (kind === 'window' && given > 0 && destroy) return 'cannot be created and destroyed at once';
  if (kind === 'cursor' && given === 1) return 'needs both x and y, or neither';
  if (kind === 'cursor' && given > 0 && moveto) return 'takes either x and y or moveto';
  return undefined;
}

/** With `align`, the text fills its whole row, so nothing of an earlier one stays. */
function composeText({ value, rest, path }: Item): XmlElement[] {
  const { x, y, align, columns, ...style } = readFields(TEXT_FIELDS, rest, path);
  const text = readerFor(style.lang)(value, `${path}.text`);
  if (y === undefined) {
    if (x !== undefined || align !== undefined)
      throw invalidInput(`${path}.y is missing: x and align need a row.`);
    return [element('text', style, text)];
  }
  if (x !== undefined && align !== undefined) throw invalidInput(`${path} takes either x or align.`);
  return text
    .replace(/\n$/, '')
    .split('\n')
    .map((line, at) => {
      if (align === undefined) return element('text', { x: x ?? 1, y: y + at, ...style }, line);
      if (cellsOf(line) > columns)
        throw invalidInput(`${nameOf(value, `${path}.text`)} is longer than a row of ${columns} characters.`);
      return element('text', { x: 1, y: y + at, ...style }, margins(line, columns, align).join(line));
    });
}

/** One row has no room to wrap, so the first column is cut short. The others, such as a price, never are. */
function composeRow({ value, rest, path }: Item): XmlElement {
  const { y = 1, columns, ...style } = readFields(STYLE_FIELDS, rest, path);
  const cells = readCells(value, `${path}.row`, readerFor(style.lang));
  const others = cells
    .slice(1)
    .map((cell) => ({ ...cell, chars: cell.chars ?? Math.max(1, cellsOf(cell.text)) }));
  const [line = [], ...overflow] = layOutRow([...cells.slice(0, 1), ...others], columns, `${path}.row`);
  if (overflow.flat().some(({ text, cell }) => text !== '' && cell !== undefined && cell !== cells[0])) {
    throw invalidInput(`${path}.row has a column that is longer than its chars.`);
  }
  return element('text', { x: 1, y, ...style }, line.map(({ text }) => text).join(''));
}

/** An element of a larger display. Text or a Buffer is its content, and all other keys are attributes. */
function passThrough(item: Item): XmlElement {
  const { kind, value, rest, path } = item;
  const isSlip =
    !KINDS.includes(kind) &&
    [kind, ...Object.keys(rest)].some((key) => key !== 'row' && likelyMeant(key, KINDS));
  if (isSlip || !XML_NAME.test(kind) || kind in TEXT_FIELDS) throw unknownElement(item, KINDS);
  const scalar = (given: unknown, name: string): string => {
    if (given instanceof Filled) throw invalidInput(`${path}.${name} cannot hold a place on a display.`);
    const isScalar = typeof given === 'string' || typeof given === 'number' || typeof given === 'boolean';
    if (isScalar && XML_NAME.test(name) && !whyUnsendable(String(given))) return String(given);
    throw invalidInput(
      `${path}.${name} must be an XML name with text, a number or a flag; it is ${show(given)}.`,
    );
  };
  const hasContent = value !== true && !isPlainObject(value);
  const attributes = Object.entries(hasContent ? rest : attributesOf(item)).map(
    ([name, given]) => [name, scalar(given, name)] as const,
  );
  const content = Buffer.isBuffer(value) ? value.toString('base64') : hasContent ? scalar(value, kind) : '';
  return element(kind, Object.fromEntries(attributes), content);
}
