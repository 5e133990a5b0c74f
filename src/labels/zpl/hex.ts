/** `^FH`: any byte in field data, as an indicator and two hexadecimal digits. */
import { hexOf } from '../bytes';
import type { Syntax } from './commands';

export const DEFAULT_INDICATOR = '_';

/** Field data as the printer takes it. It ignores line ends. */
export function unhex(wire: string, indicator: string | undefined): string {
  const data = wire.replace(/[\r\n]/g, '');
  if (indicator === undefined) return data;
  let bytes = '';
  let copied = 0;
  for (let at = data.indexOf(indicator); at >= 0; at = data.indexOf(indicator, Math.max(at + 1, copied))) {
    const digits = data.slice(at + 1, at + 3);
    if (!/^[\dA-F]{2}$/i.test(digits)) continue;
    bytes += data.slice(copied, at) + String.fromCharCode(parseInt(digits, 16));
    copied = at + 3;
  }
  return bytes + data.slice(copied);
}

export const anyOf = (characters: string): string => `[${hexOf(characters).replace(/../g, '\\x$&')}]`;

const patternFor = (own: string): RegExp => new RegExp(`[^ -}]|${anyOf(`!^${own}`)}`, 'g');
const USUAL = new Map(['^~', '^~_', '^~\\'].map((own) => [own, patternFor(own)]));

/** All but printable ASCII, the command prefixes, and the `!` that begins `!PTX_SETUP`. */
export function unsafeBytes({ caret, tilde }: Syntax, indicator = ''): RegExp {
  const own = caret + tilde + indicator;
  return USUAL.get(own) ?? patternFor(own);
}

export function toHex(bytes: string, unsafe: RegExp, indicator: string): string {
  return bytes.replace(
    unsafe,
    (byte) => indicator + byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0'),
  );
}
