import type Iconv from 'iconv-lite';
import { BEYOND_SINGLE_BYTE, type Language } from '../tables/languages';

/** The text as it comes out: `?` for what the language lacks. Without `iconv`, it has no character set of its own. */
export function asShown(
  text: string,
  { charset, unlisted, swaps }: Language = {},
  iconv?: typeof Iconv,
): string {
  const shown = text.replace(new RegExp(BEYOND_SINGLE_BYTE, 'gu'), (character) => {
    if (unlisted?.test(character)) return character;
    return iconv && charset ? iconv.decode(iconv.encode(character, charset), charset) : '?';
  });
  return swaps ? shown.replaceAll(...swaps) : shown;
}
