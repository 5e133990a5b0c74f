import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { fromUtf8, NOT_ASCII, utf8Bytes } from './bytes';

export interface CodePage {
  readonly name: string;
  /** Nothing for a character that it lacks. */
  encode(character: string): string | undefined;
  decode(bytes: string): string;
}

const load: (name: 'iconv-lite') => typeof Iconv = createRequire(__filename);

export const UTF_8: CodePage = { name: 'UTF-8', encode: utf8Bytes, decode: fromUtf8 };

/** One whose other characters depend on tables in the printer. */
export function asciiOnly(name: string): CodePage {
  return {
    name,
    encode: (character) => (NOT_ASCII.test(character) ? undefined : character),
    decode: (bytes) => bytes.replace(/[^\0-\x7f]/g, '\ufffd'),
  };
}

/** `replaced` gives what prints in the place of some ASCII characters. */
export function singleByte(
  name: string,
  encoding: string,
  replaced: ReadonlyMap<string, string> = new Map(),
): CodePage {
  let known: string | undefined;
  const upperHalf = (): string =>
    (known ??= load('iconv-lite').decode(
      Buffer.from(Array.from({ length: 128 }, (_, at) => 128 + at)),
      encoding,
    ));
  return {
    name,
    encode(character) {
      if (!NOT_ASCII.test(character)) return replaced.has(character) ? undefined : character;
      const at = character === '\ufffd' ? -1 : upperHalf().indexOf(character);
      return at < 0 ? undefined : String.fromCharCode(128 + at);
    },
    decode: (bytes) =>
      bytes.replace(/[^\dA-Za-z ]/g, (byte) =>
        byte < '\x80' ? (replaced.get(byte) ?? byte) : upperHalf().charAt(byte.charCodeAt(0) - 128),
      ),
  };
}

/** The bytes, or the first character that the code page lacks. */
export function encodeIn(page: CodePage, text: string): string | { readonly lacking: string } {
  if (page === UTF_8) return utf8Bytes(text);
  let bytes = '';
  for (const character of text) {
    const encoded = page.encode(character);
    if (encoded === undefined) return { lacking: character };
    bytes += encoded;
  }
  return bytes;
}
