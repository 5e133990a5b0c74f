/** Literal data in the printer's own syntax for `barcode` and `symbol`, and back to bytes. */
import { checkDigit } from '../../../text/check-digit';
import { GS } from '../../../gs1';
import { utf8Bytes } from '../../../labels/bytes';
import { withSeparators } from './gs1';

/** Bytes, one character each, as content. */
export function escapeLatin1(bytes: string): string {
  return bytes.replace(/[\\\x00-\x1f\x7f-\xff]/g, (byte) =>
    byte === '\\' ? '\\\\' : `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

const escapeBytes = (text: string): string => escapeLatin1(utf8Bytes(text));

/** The bytes that content stands for, one character each. */
export function unescapeBytes(content: string): string {
  return Buffer.from(content)
    .toString('latin1')
    .replace(/\\(?:\\|x([\da-fA-F]{2}))/g, (_, hex?: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : '\\',
    );
}

/** Set B, with set A for control characters. `compact` packs runs of digits in set C. */
export function toCode128(text: string, compact: boolean, inForce = ''): string {
  let set = inForce;
  const select = (wanted: string): string => (wanted === set ? '' : `{${(set = wanted)}`);
  return text.replace(
    compact ? /((?:\d\d){3,}|^(?:\d\d){2}|(?:\d\d){2}$)|[^]/g : /()[^]/g,
    (piece, digits?: string) => {
      if (digits) return select('C') + digits.replace(/\d\d/g, (pair) => String.fromCharCode(Number(pair)));
      const fitsA = set === 'A' && piece < '`';
      return select(piece < ' ' || fitsA ? 'A' : 'B') + (piece === '{' ? '{{' : piece);
    },
  );
}

/** Parentheses round an identifier are only shown; any others are data. */
function toGs1(text: string, type: string): string {
  const special = type === 'gs1_128' ? /\(\d{2,4}\)|[(){*\x1d]/g : /\(\d{2,4}\)|[(){\x1d]/g;
  return withSeparators(text).replace(special, (piece) =>
    piece === GS ? '{1' : piece.length > 1 ? piece : `{${piece}`,
  );
}

/** The content that makes a code of this type read as exactly `text`. */
export function toContent(type: string, text: string, compact = false): string {
  if (type === 'code128') return escapeBytes(toCode128(text, compact));
  if (type === 'gs1_128' || type.includes('expanded')) return escapeBytes(toGs1(text, type));
  const isWholeGtin = /^\d{14}$/.test(text) && checkDigit(text.slice(0, 13)) === text.slice(13);
  return escapeBytes(type.startsWith('gs1_databar') && isWholeGtin ? text.slice(0, 13) : text);
}
