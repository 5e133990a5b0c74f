/** What a document is composed from: content, or a template with its values. */
import { isList, isPlainObject, show } from '../../../actions/check';
import { invalidInput } from '../../../errors';
import { valueOf } from '../../../labels/places';
import { MAX_LIST_ITEMS } from './items';
import { type Fill, type Filled, filling, type Lookup, refusePlaces } from './filled';
import { type PayloadName, readPayload } from './payload';

export type Source = { readonly name: PayloadName } & (
  | { readonly form: 'text'; readonly text: string | Filled }
  | { readonly form: 'xml'; readonly text: string; readonly fill?: Fill }
  | { readonly form: 'picture'; readonly file: Buffer }
  | { readonly form: 'list'; readonly list: unknown[] }
);

export interface Given {
  /** With a template, its values. */
  readonly content?: unknown;
  readonly template?: unknown;
}

/** The keys under which a place may stand: text and codes, and the lists that hold them. */
const FILLED_KEYS = new Set(['text', 'row', 'rule', 'marquee', 'barcode', 'symbol', 'qr', 'page', 'batch']);
/** A column's text, in a row, in a batch or page, lies well within this. */
const MAX_DEPTH = 12;
const MAX_PARTS = 100 * MAX_LIST_ITEMS;

export function readSource({ content, template }: Given): Source {
  if (template === undefined) return { ...readPayload(content), name: 'content' };
  const values = content === undefined || content === '' ? {} : content;
  if (!isPlainObject(values)) {
    throw invalidInput(
      `content must be an object of values, since there is a template; it is ${show(content)}.`,
    );
  }
  return readTemplate(template, (place) => valueOf(values, place));
}

/** Its form is settled before any value is looked at. */
export function readTemplate(template: unknown, lookup: Lookup): Source {
  const name = 'template';
  const payload = readPayload(template, name);
  const fill = filling(lookup);
  if (payload.form === 'picture')
    throw invalidInput('template is an image, and must be text, an XML document or a list of elements.');
  if (payload.form === 'xml') return { ...payload, name, fill };
  if (payload.form === 'text') return { form: 'text', name, text: fill(payload.text) };
  return { form: 'list', name, list: fillList(payload.list, fill) };
}

function fillList(list: unknown[], fill: Fill): unknown[] {
  let parts = 0;
  const copy = (given: unknown, path: string, isOpen: boolean, depth: number): unknown => {
    if (depth > MAX_DEPTH || ++parts > MAX_PARTS)
      throw invalidInput('template is nested too deeply, or has too many elements.');
    if (typeof given === 'string') {
      if (isOpen) return fill(given);
      refusePlaces(given, path);
    }
    // A file, as JSON leaves a Buffer, has no places.
    if (!isOpen && isList(given) && typeof given[0] === 'number') return given;
    if (isList(given)) return Array.from(given, (one, at) => copy(one, `${path}[${at}]`, isOpen, depth + 1));
    if (!isPlainObject(given)) return given;
    return Object.fromEntries(
      Object.entries(given).map(([key, one]) => {
        refusePlaces(key, `a key of ${path}`);
        return [key, copy(one, `${path}.${key}`, isOpen && FILLED_KEYS.has(key), depth + 1)];
      }),
    );
  };
  return Array.from(list, (item, at) => copy(item, `template[${at}]`, true, 0));
}
