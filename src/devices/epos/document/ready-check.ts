/** A device answers a faulty document with a bare `SchemaError`, so the fault is looked for here. */
import * as v from 'valibot';
import { check } from '../../../actions/check';
import { invalidInput, quote } from '../../../errors';
import { decodeBase64, type XmlElement } from '../../../xml';

export interface Rules {
  readonly fields: Readonly<Record<string, v.GenericSchema>>;
  readonly required?: readonly string[];
}

/** Nothing for an element that is not known under this parent. */
export type Grammar = (source: XmlElement, parent: XmlElement) => Rules | undefined;

const HOLDS_TEXT = new Set(['text', 'marquee', 'barcode', 'symbol', 'image', 'command']);

/** Each child with its name in errors, such as `the document's 2nd <text>`. */
export function namedChildren(parent: XmlElement, owner: string): [XmlElement, string][] {
  const counts = new Map<string, number>();
  return parent.children.map((child) => {
    const nth = (counts.get(child.name) ?? 0) + 1;
    counts.set(child.name, nth);
    const ending = (Math.floor(nth / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][nth % 10]) || 'th';
    return [child, `${owner}'s ${nth}${ending} <${child.name}>`];
  });
}

/** A list may abbreviate a value or change its case. XML may not. */
function checkAttribute(field: v.GenericSchema, given: string, name: string): void {
  const read = check(field, given, name);
  if (typeof read === 'boolean' && !/^\s*(true|false|1|0)\s*$/.test(given))
    throw invalidInput(`${name} must be true or false; it is ${quote(given)}.`);
  const isMisspelt =
    typeof read === 'number' ? !/^\s*[+-]?\d+\s*$/.test(given) : typeof read === 'string' && read !== given;
  if (isMisspelt) throw invalidInput(`${name} must be written ${String(read)}; it is ${quote(given)}.`);
}

function checkContent({ name: kind, text }: XmlElement, name: string): void {
  if (kind === 'command' && (/[^\da-f]/i.test(text) || text.length % 2 === 1))
    throw invalidInput(`${name} must hold pairs of hex digits; it is ${quote(text)}.`);
  if (kind === 'image' && text !== '' && !decodeBase64(text))
    throw invalidInput(`${name} must hold its dots as base64; it is ${quote(text)}.`);
}

/**
 * Throws `INVALID_INPUT` for what the manuals forbid. What they do not know may be a newer model's, so it is sent;
 * the first such thing is returned, to explain a refusal.
 */
export function checkGrammar(parent: XmlElement, owner: string, grammar: Grammar): string | undefined {
  let doubt: string | undefined;
  for (const [child, name] of namedChildren(parent, owner)) {
    const rules = grammar(child, parent);
    if (!rules) {
      doubt ??= `${name} is not a known element there`;
      continue;
    }
    const { fields, required = [] } = rules;
    const missing = Object.entries(fields).find(
      ([key, field]) => !child.attributes.has(key) && (required.includes(key) || !v.is(field, undefined)),
    );
    if (missing) throw invalidInput(`${name} needs the attribute ${missing[0]}.`);
    for (const [key, given] of child.attributes) {
      const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
      if (field) checkAttribute(field, given, `${key} of ${name}`);
      else doubt ??= `${name} has the unknown attribute ${key}`;
    }
    checkContent(child, name);
    if (!HOLDS_TEXT.has(child.name) && child.text.trim() !== '') doubt ??= `${name} must hold no text`;
    const inner = checkGrammar(child, name, grammar);
    doubt ??= inner;
  }
  return doubt;
}
