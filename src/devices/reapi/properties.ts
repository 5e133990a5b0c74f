/** The manual's properties of label objects and their contents. */
import { likelyMeant } from '../../actions/suggest';
import { invalidInput, quote } from '../../errors';
import { asFlag, asNumber } from '../../xml';

interface Property {
  /** It belongs to one of the object's contents. */
  readonly ofContent?: boolean;
  readonly read?: (text: string) => string | number | boolean;
  /** What a value must look like. A property without it is read-only. */
  readonly accepts?: readonly [pattern: RegExp, rule: string];
}

const ANYTHING = [/^/, 'may be any text'] as const;
const NUMBER: Property = { read: asNumber, accepts: [/^-?\d+(\.\d+)?$/, 'must be a number'] };
const SIZE: Property = { read: asNumber, accepts: [/^(?=.*[1-9])\d+(\.\d+)?$/, 'must be a number above 0'] };
const FLAG: Property = { read: asFlag, accepts: [/^(true|false)$/, 'must be true or false'] };
const COUNT: Property = {
  ofContent: true,
  // Beyond 15 digits a number would lose some.
  read: (text) => (text.length > 15 ? text : asNumber(text)),
  accepts: [/^-?\d+$/, 'must be a whole number'],
};
const BUFFER_COUNT: Property = { ofContent: true, read: asNumber };

/** These act at once and ignore their value. */
export const TRIGGERS = ['Counter@reset', 'Counter@restart'];

export const PROPERTIES: ReadonlyMap<string, Property> = new Map<string, Property>([
  ['Type@value', {}],
  ['Position/X@value', NUMBER],
  ['Position/Y@value', NUMBER],
  ['Position/Z@transparency', FLAG],
  ['Size/Width@value', SIZE],
  ['Size/Height@value', SIZE],
  ['Rotation@value', NUMBER],
  ['Inverted@value', FLAG],
  ['HiddenCount@value', { read: asNumber, accepts: [/^(-1|\d+)$/, 'must be a count, or -1 for always'] }],
  ['Font/NameEmphasis@value', { accepts: [/^[^/]+\/[^/]+$/, 'must be a font such as FreeSans/Medium'] }],
  ['Font/File@value', { accepts: [/^\/./, "must be a font file's whole path on the device"] }],
  ['Content@value', { ofContent: true, accepts: ANYTHING }],
  ['Counter@value', COUNT],
  ...TRIGGERS.map((name): [string, Property] => [name, { ofContent: true, accepts: ANYTHING }]),
  ['Counter/StartValue@value', COUNT],
  ['Counter/StartValue@reset', COUNT],
  ['Counter/EndValue@value', COUNT],
  ['Counter/RestartValue@value', COUNT],
  ['Counter/RestartValue@restart', COUNT],
  ['BufferSize@value', BUFFER_COUNT],
  ['BufferPrinted@value', BUFFER_COUNT],
  ['BufferExpired@value', BUFFER_COUNT],
]);

/** Whether a query must name a content to find it. */
export function isOfContent(property: string | undefined): boolean {
  return property === undefined || PROPERTIES.get(property)?.ofContent === true;
}

/** Firmware may have more properties than the manual, so only what cannot be one is refused. */
export function checkPropertyName(property: string): void {
  if (PROPERTIES.has(property)) return;
  const known = [...PROPERTIES.keys()];
  const isWellShaped = /^\w+(\/\w+)*@\w+$/.test(property);
  if (isWellShaped && !known.some((name) => name.toLowerCase() === property.toLowerCase())) return;
  const wanted = isWellShaped ? property : `${property}@value`;
  const meant =
    known.find((name) => name.toLowerCase() === wanted.toLowerCase()) ?? likelyMeant(wanted, known);
  const hint = meant ? `Did you mean ${meant}?` : `The manual has: ${known.join(', ')}.`;
  throw invalidInput(`property ${quote(property)} is unknown. ${hint}`);
}

export function checkPropertyValue(property: string, value: string): void {
  checkPropertyName(property);
  const known = PROPERTIES.get(property);
  if (!known) return;
  if (!known.accepts) throw invalidInput(`property ${property} can only be read.`);
  const [pattern, rule] = known.accepts;
  if (!pattern.test(value)) throw invalidInput(`the value for ${property} ${rule}; it is ${quote(value)}.`);
}
