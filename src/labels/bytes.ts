/** Print data is held as text with one character for each byte. */
import { isUtf8 } from 'node:buffer';

export const NOT_ASCII = /[^\0-\x7f]/;

export function utf8Bytes(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

export function fromUtf8(bytes: string): string {
  return NOT_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

export function areUtf8(bytes: string): boolean {
  return isUtf8(Buffer.from(bytes, 'latin1'));
}

export function hexOf(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('hex').toUpperCase();
}

export function isHex(text: string): boolean {
  return text.length % 2 === 0 && /^[\dA-F]+$/i.test(text);
}
