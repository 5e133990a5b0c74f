/** Field data that prints as text. */
import { quote } from '../../errors';
import { NOT_ASCII } from '../bytes';
import { type CodePage, encodeIn } from '../code-pages';
import { type Given, isGiven, type Part, readable, refuse, refuseAll } from '../parts';
import { bytesIn, type Chunk } from './codes/dialect';
import type { Field } from './format';

const SYMBOLS: Readonly<Record<string, string>> = { A: '®', B: '©', C: '™', D: 'Ⓤ', E: 'Ⓢ' };
/** Line ends after the text do no harm, and neither does the separator in a GS1 code that is shown as text. */
const CONTROL = /[\0-\t\v\f\x0e-\x1c\x1e\x1f\x7f-\x9f]/;
const INNER_LINE_BREAK = /[\r\n][^\r\n]/;

const isFieldBlock = ({ block }: Field): boolean => block?.overflow === 'overprinted';

function unescape(bytes: string, field: Field): string {
  if (!field.block) return bytes.replace(/[\r\n]/g, '');
  if (isFieldBlock(field))
    return bytes.replace(/[\r\n]/g, '').replace(/\\[&\\]/g, (pair) => (pair === '\\&' ? '\n' : '\\'));
  return bytes.replace(/\r\n?/g, '\n').replace(/<(<?)[^<>]*>/g, '$1');
}

/** What prints, with a line feed for each line break. */
export function readText(bytes: string, field: Field, page: CodePage): string {
  const text = page.decode(unescape(bytes, field));
  if (field.font.hasOnlyCapitals) return text.toUpperCase();
  return field.isSymbol ? text.replace(/[A-E]/g, (letter) => SYMBOLS[letter] ?? letter) : text;
}

/** At power-up the backslash prints as a cent sign. */
export const needsUtf8 = (value: string): boolean => NOT_ASCII.test(value) || value.includes('\\');

function encodeValue(given: Given, field: Field, page: CodePage): string {
  const text = readable(given);
  const emoji = /\p{Emoji_Presentation}/u.exec(text)?.[0];
  if (emoji) throw refuse(given, `must not contain ${quote(emoji)}, which no printer's font has`);
  const control = CONTROL.exec(text.endsWith('\t') ? text.slice(0, -1) : text)?.[0];
  if (control)
    throw refuse(given, `must not contain the control character ${quote(control)}, which does not print`);
  if (!field.block && INNER_LINE_BREAK.test(text))
    throw refuse(given, 'must not contain a line break, unless its field is a block (^FB)');
  const bytes = encodeIn(page, text);
  if (typeof bytes !== 'string')
    throw refuse(
      given,
      `has ${quote(bytes.lacking)}, which the template's code page ${page.name} lacks. Use ^CI28 there`,
    );
  if (!field.block) return bytes;
  if (!isFieldBlock(field)) return bytes.replaceAll('<', '<<>');
  return bytes
    .replaceAll('\\', '\\\\')
    .replace(/\r\n?|\n/g, (end, at: number, all: string) => (at + end.length < all.length ? '\\&' : end));
}

export function writeText(parts: readonly Part[], field: Field, page: CodePage): Chunk[] {
  const chunks = parts.map((part) => (isGiven(part) ? encodeValue(part, field, page) : part));
  if (!field.block) return chunks;
  const apart = chunks.map((chunk) => unescape(bytesIn([chunk]), field)).join('');
  if (unescape(bytesIn(chunks), field) !== apart)
    throw refuseAll(parts, 'would be read as an escape sequence of the text block');
  const { lines, overflow } = field.block;
  const hasBreaks = parts.some((part) => isGiven(part) && INNER_LINE_BREAK.test(part.value));
  if (hasBreaks && apart.trimEnd().split('\n').length > lines)
    throw refuseAll(parts, `has more lines than the ${lines} of its block, and would be ${overflow}`);
  return chunks;
}
