/** The pieces of the model. Each is a valibot schema that also knows its form in XML. */
import * as v from 'valibot';
import { asFlag, asNumber, type XmlScalar } from '../../xml';

export type Part<Value = unknown> = v.GenericSchema<unknown, Value>;
export type Parts = Readonly<Record<string, Part>>;

export interface GroupLayout {
  readonly kind: 'group';
  /** An element's name is this and its key: `Marker` and `lifeCount` make `MarkerLifeCount`. */
  readonly prefix: string;
  readonly parts: Parts;
}

export type Layout =
  | GroupLayout
  | { readonly kind: 'list'; readonly itemName: string; readonly item: Part }
  | { readonly kind: 'extension' }
  | {
      readonly kind: 'scalar';
      readonly read: (text: string) => XmlScalar;
      readonly maxLength?: number;
      /** Written in place of null. */
      readonly standIn?: XmlScalar;
    };

/** A `SubunitElement`: what a device says beyond the schema. */
export interface Extension {
  name?: string;
  value: string;
  /** Other attributes than `name`. */
  attributes?: Record<string, string>;
  /** Child elements, as XML. */
  xml?: string;
}

export const EXTENSIONS_KEY = 'elements';
export const EXTENSION_NAME = 'SubunitElement';
/** The extension that names an element whose value is only a stand-in. */
export const UNREPORTED = 'unreported';

const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const layouts = new WeakMap<object, Layout>();

function laidOut<Value>(schema: Part<Value>, layout: Layout): Part<Value> {
  layouts.set(schema, layout);
  return schema;
}

export function layoutOf(part: object): Layout {
  const layout = layouts.get(part);
  if (layout) return layout;
  if ('wrapped' in part && typeof part.wrapped === 'object' && part.wrapped) return layoutOf(part.wrapped);
  throw new Error('a part of the model has no layout');
}

export function elementName({ prefix }: GroupLayout, key: string): string {
  return prefix + key.charAt(0).toUpperCase() + key.slice(1);
}

/** Without the characters that XML 1.0 forbids. */
export function legalText(text: string): string {
  return text.toWellFormed().replace(NOT_IN_XML, '');
}

const anyText = v.pipe(
  v.string('must be text'),
  v.check((given) => legalText(given) === given, 'holds a character that XML forbids'),
);

export function text(maxLength: number): Part<string> {
  const fits = (given: string): boolean => Array.from(given).length <= maxLength;
  const schema = v.pipe(anyText, v.check(fits, `must have at most ${maxLength} characters`));
  return laidOut(schema, { kind: 'scalar', read: String, maxLength });
}

export function integer(min: number, max: number): Part<number> {
  const rule = `must be a whole number from ${min} to ${max}`;
  const fits = (given: number): boolean => Number.isInteger(given) && given >= min && given <= max;
  return laidOut(v.pipe(v.number(rule), v.check(fits, rule)), { kind: 'scalar', read: asNumber });
}

export const boolean = laidOut(v.boolean('must be true or false'), { kind: 'scalar', read: asFlag });

const trimmed: Layout = { kind: 'scalar', read: (given) => given.trim() };
const DATE_RULE = 'must be a date and time such as 2026-03-01T08:00:00Z';

export const dateTime = laidOut(
  v.pipe(
    v.string(DATE_RULE),
    v.regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$/, DATE_RULE),
    v.check((given) => !Number.isNaN(Date.parse(given)), DATE_RULE),
  ),
  trimmed,
);

export function oneOf<Name extends string>(names: Readonly<Record<number, Name>>): Part<Name> {
  const options = Object.values(names);
  return laidOut(v.picklist(options, `must be one of ${options.join(', ')}`), trimmed);
}

/** A value that the schema requires although it has no word for "unknown". Null says that it was not reported. */
export function orUnreported<Value extends XmlScalar>(part: Part<Value>, standIn: Value): Part<Value | null> {
  const layout = layoutOf(part);
  return laidOut(v.nullable(part), layout.kind === 'scalar' ? { ...layout, standIn } : layout);
}

export function list<Value>(itemName: string, item: Part<Value>): Part<Value[]> {
  return laidOut(v.array(item, 'must be a list'), { kind: 'list', itemName, item });
}

export type ValueOf<Entries extends Parts> = v.InferOutput<v.StrictObjectSchema<Entries, undefined>>;
export type Group<Entries extends Parts> = Part<ValueOf<Entries>>;

/** The parts stand in the schema's order. */
export function group<Entries extends Parts>(prefix: string, parts: Entries): Group<Entries> {
  const schema = v.strictObject(parts);
  layouts.set(schema, { kind: 'group', prefix, parts });
  return schema;
}

export const EXTENSION: Part<Extension> = laidOut(
  v.strictObject({
    name: v.optional(anyText),
    value: anyText,
    attributes: v.optional(
      v.record(v.pipe(v.string(), v.regex(/^[\p{L}_][\p{L}\d_.:-]*$/u, 'is no XML name')), anyText),
    ),
    xml: v.optional(anyText),
  }),
  { kind: 'extension' },
);

/** Goes last in a group that may be extended. */
export const extensions = { [EXTENSIONS_KEY]: v.optional(list(EXTENSION_NAME, EXTENSION)) };
