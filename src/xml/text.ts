import { isUtf8 } from 'node:buffer';

const ENTITIES = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);
const ENTITY_NAMES = new Map([...ENTITIES].map(([name, character]) => [character, name]));

// Line ends and tabs are escaped too: a parser would normalise them.
const SPECIAL = /[&<>"'\x00-\x1f\x7f-\x9f\u2028\ufffe\uffff]/g;
const REFERENCE = /&(?:#(\d{1,8})|#[xX]([\da-fA-F]{1,8})|([a-z]{2,4}));/g;
const PIECE_LENGTH = 65_536;
const LAST_CODE_POINT = 0x10ffff;

export function escapeText(text: string): string {
  return text.replace(SPECIAL, (character) => {
    const name = ENTITY_NAMES.get(character);
    return name ? `&${name};` : `&#${character.charCodeAt(0)};`;
  });
}

/** Resolves references in one pass. Anything else, such as the manuals' bare `&`, stays as it is. */
export function unescapeText(text: string): string {
  if (!text.includes('&')) return text;
  let resolved = '';
  // In pieces, since a replacement holds all of its matches at once.
  for (let at = 0; at < text.length;) {
    const next = text.indexOf('&', at + PIECE_LENGTH);
    resolved += resolveReferences(text.slice(at, (at = next < 0 ? text.length : next)));
  }
  return resolved;
}

function resolveReferences(text: string): string {
  return text.replace(REFERENCE, (reference, decimal?: string, hex?: string, name?: string) => {
    if (name !== undefined) return ENTITIES.get(name) ?? reference;
    const codePoint = hex === undefined ? Number(decimal) : parseInt(hex, 16);
    return codePoint <= LAST_CODE_POINT ? String.fromCodePoint(codePoint) : reference;
  });
}

/** Why no XML message can carry this text, if that is so. */
export function whyUnsendable(text: string): string | undefined {
  if (text.includes('\0')) return 'contains a NUL character, which XML cannot carry';
  if (!text.isWellFormed()) return 'contains half of a Unicode character (a lone surrogate)';
  return undefined;
}

/** Older firmware sends single-byte text, which decoding as UTF-8 would destroy. */
export function decodeBytes(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
