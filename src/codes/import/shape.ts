/** What a code looks like, and whether a text stands out from codes by more than chance. */

export const KIND = { digit: 1, lower: 2, upper: 4, space: 8, sign: 16, control: 32, foreign: 64 } as const;

const ASCII_KINDS = Array.from({ length: 128 }, (_, point) => {
  const character = String.fromCharCode(point);
  if (/\d/.test(character)) return KIND.digit;
  if (/[a-z]/.test(character)) return KIND.lower;
  if (/[A-Z]/.test(character)) return KIND.upper;
  if (/\s/.test(character)) return KIND.space;
  return /[!-~]/.test(character) ? KIND.sign : KIND.control;
});

/** The kinds of characters in it, as bits. */
export function kindsOf(text: string): number {
  let kinds = 0;
  for (let at = 0; at < text.length; at++) kinds |= ASCII_KINDS[text.charCodeAt(at)] ?? KIND.foreign;
  return kinds;
}

/** Equal for texts of one length with the same kinds of characters. */
export function shapeOf(text: string): number {
  return text.length * 128 + kindsOf(text);
}

export function isShapedLike(text: string, codes: readonly string[]): boolean {
  return codes.some((code) => code.length === text.length && kindsOf(code) === kindsOf(text));
}

/** All have it in the same place, as they would a separator behind a code. */
export function shareSign(texts: readonly string[], sign: string): boolean {
  return (texts[0] ?? '').split('').some((_, at) => texts.every((text) => text[at] === sign));
}

const WORD = /^(?:\p{Lu}{3,}|\p{Lu}?\p{Ll}{2,}(?:\p{Lu}\p{Ll}{2,})*(?:ID|Id|No|Nr)?|\p{Lo}{2,})$/u;

function isWord(text: string): boolean {
  return WORD.test(text) && /[aeiouy]|[^\0-\x7f]/i.test(text) && !/[b-df-hj-np-tv-xz]{5}/i.test(text);
}

/** A name such as `Kennung` or `ITEM_NO`. */
export function isLabel(text: string): boolean {
  if (/\d/.test(text)) return false;
  const parts = text.split(/[\s_.:#/()-]+/);
  return (
    parts.some(isWord) && parts.every((part) => isWord(part) || /^(\p{Lu}?\p{Ll}?|\p{Lu}{2})$/u.test(part))
  );
}

/** Several words, such as `Order 17`. */
export function isProse(text: string): boolean {
  return /\S\s+\S/.test(text) && text.split(/[\s,.:;()]+/).some(isWord);
}

export function isDate(text: string): boolean {
  return /^(20\d\d-[01]\d-[0-3]\d|\d\d?[./]\d\d?[./]20\d\d)($|[T ]\d\d?:)/.test(text);
}

const BEYOND_CHANCE = 1e-4;
/** How much less likely a code is to be longer or shorter than all others. */
const ODD_LENGTH = 1e-3;
/** So many codes of one length make that length a rule. */
const MANY = 10;

const countIn = (text: string, kind: number): number =>
  Array.from(text).filter((character) => kindsOf(character) === kind).length;

/** How likely a code drawn like the others is to have no digit, and to have all characters of some kind to itself. */
function chanceOf(label: string, codes: readonly string[]): number {
  const all = codes.join('');
  const digits = all.replace(/\D/g, '').length;
  // Few codes say little, so their share of digits is drawn towards that of letters and digits.
  let chance = digits === 0 ? 1 : (1 - (digits + 2) / (all.length + 10)) ** label.length;
  const kinds = kindsOf(all);
  for (const kind of Object.values(KIND)) {
    if (kinds & kind) continue;
    const count = countIn(label, kind);
    for (let drawn = 0; drawn < count; drawn++)
      chance *= (label.length - drawn) / (label.length + all.length - drawn);
  }
  return chance;
}

/** It reads as words or a date, and these codes do not. */
export function standsOut(text: string, codes: readonly string[]): boolean {
  if (codes.length === 0 || isShapedLike(text, codes)) return false;
  if (/\s/.test(text) && !codes.some((code) => /\s/.test(code))) return true;
  if (isDate(text)) return !codes.some(isDate);
  const lengths = codes.map(({ length }) => length);
  const [shortest, longest] = [Math.min(...lengths), Math.max(...lengths)];
  const hasOddLength = text.length < shortest || text.length > longest;
  const breaksRule = hasOddLength && shortest === longest;
  if (isProse(text)) return !codes.some(isProse);
  // An abbreviation, or a name with a number, needs a length of its own.
  if (!isLabel(text))
    return (
      breaksRule &&
      codes.length > 1 &&
      /^\p{L}+[_.]?\d?$/u.test(text) &&
      !codes.some((code) => /^\p{L}/u.test(code))
    );
  const chance = chanceOf(text, codes);
  if (breaksRule && codes.length >= (chance < 1 ? 2 : MANY)) return true;
  // Capitals among codes with capitals are no surprise at any length.
  const isTelling = hasOddLength && (kindsOf(text) !== KIND.upper || !(kindsOf(codes.join('')) & KIND.upper));
  return chance * (isTelling ? ODD_LENGTH : 1) < BEYOND_CHANCE;
}
