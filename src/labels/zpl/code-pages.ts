/** What `^CI` selects. */
import { asciiOnly, type CodePage, singleByte, UTF_8 } from '../code-pages';

/** Sets 0 to 13 are code page 850, with national characters in the place of these. */
const REPLACEABLE = '#@[\\]^`{|}';
const NATIONAL = [
  '#@[¢]^`{|}',
  '#@⅓¢⅔^`¼½¾',
  '£@[¢]^`{|}',
  'ƒ§[Ĳ]^`{ĳ}',
  '#@ÆØÅ^`æøå',
  'ÜÉÄÖÅÜéäöå',
  '#§ÄÖÜ^`äöü',
  '£à[ç]^`é|ù',
  '#àâçêîôéùè',
  '£§[çé^ùàòè',
  '#§¡Ñ¿^`{ñç',
  '£ÉÄÖÜ^äëïö',
  '#@[¥]^`{|}',
  REPLACEABLE,
];
const WINDOWS = { 27: 1252, 31: 1250, 33: 1251, 34: 1253, 35: 1254, 36: 1255 };

function national(characters: string, number: number): CodePage {
  const pairs = Array.from(REPLACEABLE, (usual, at) => [usual, characters.charAt(at)] as const);
  return singleByte(`^CI${number}`, 'cp850', new Map(pairs.filter(([usual, printed]) => usual !== printed)));
}

const PAGES = new Map<number, CodePage>([
  ...NATIONAL.map((characters, number) => [number, national(characters, number)] as const),
  ...Object.entries(WINDOWS).map(
    ([number, page]) => [Number(number), singleByte(`^CI${number}`, `windows-${page}`)] as const,
  ),
  // With ^F8, as ZebraDesigner 2 writes it.
  [17, UTF_8],
  [28, UTF_8],
]);

export function codePageOf(number: number): CodePage {
  return PAGES.get(number) ?? asciiOnly(`^CI${number}`);
}

export const POWER_UP_PAGE = codePageOf(0);
