/** The values of `lang`, and the characters that each has. */

export interface Language {
  /** The character set that it adds to the single-byte one, by its name in iconv-lite. */
  readonly charset?: string;
  /** What it adds where no table is at hand. */
  readonly unlisted?: RegExp;
  /** An ASCII character that comes out as a currency sign. */
  readonly swaps?: readonly [character: string, sign: string];
}

/**
 * A character outside ESC/POS's Latin, Greek and Cyrillic code pages: PC437, 737, 850, 852, 855, 857, 858, 860, 863,
 * 865 and 866, and Windows-1250 to 1254 and 1257.
 */
export const BEYOND_SINGLE_BYTE =
  /[^\t\n\r -~\u00a0-\u0107\u010c-\u0113\u0116-\u011b\u011e\u011f\u0122\u0123\u012a\u012b\u012e-\u0131\u0136\u0137\u0139-\u013e\u0141-\u0148\u014c\u014d\u0150-\u015b\u015e-\u0165\u016a\u016b\u016e-\u0173\u0178-\u017e\u0192\u02c6\u02c7\u02d8\u02d9\u02db-\u02dd\u0384-\u0386\u0388-\u038a\u038c\u038e-\u03a1\u03a3-\u03ce\u0401-\u040c\u040e-\u044f\u0451-\u045c\u045e\u045f\u0490\u0491\u2013-\u2015\u2017-\u201a\u201c-\u201e\u2020-\u2022\u2026\u2030\u2039\u203a\u207f\u20a7\u20ac\u2116\u2122\u2219\u221a\u221e\u2229\u2248\u2261\u2264\u2265\u2310\u2320\u2321\u2500\u2502\u250c\u2510\u2514\u2518\u251c\u2524\u252c\u2534\u253c\u2550-\u256c\u2580\u2584\u2588\u258c\u2590-\u2593\u25a0]/u;

/** A printer takes a code that it does not know as `en`, which is right for these, with or without a region. */
export const SERVED_BY_EN =
  /^(af|be|bg|bs|ca|cs|da|de|el|en|es|et|eu|fi|fo|fr|ga|gl|hr|hu|id|is|it|lb|lt|lv|mk|ms|nb|nl|nn|no|pl|pt|ro|ru|sk|sl|sq|sr|sv|sw|tl|tr|uk)(-[a-z]{2,4})?$/i;

/** JIS X 0208 has two signs that iconv-lite's table, which is Microsoft's, knows under other numbers. */
const JAPANESE: Language = { charset: 'shift_jis', unlisted: /[\u2016\u301c]/, swaps: ['\\', '¥'] };
const KOREAN: Language = { charset: 'cp949', unlisted: /₩/, swaps: ['\\', '₩'] };
const SIMPLIFIED: Language = { charset: 'gbk', swaps: ['$', '¥'] };
const TRADITIONAL: Language = { charset: 'cp950' };
/** Its scripts depend on the model. None has emoji, or characters without a shape. */
const MULTILINGUAL: Language = { unlisted: /[^\p{C}\p{Emoji_Presentation}\u{1f000}-\u{1ffff}\ufffd]/u };

export const PRINT_LANGUAGES: ReadonlyMap<string, Language> = new Map([
  ...['en', 'de', 'fr', 'it', 'es'].map((code): [string, Language] => [code, {}]),
  ['ja', JAPANESE],
  ['ja-jp', JAPANESE],
  ['ja-ex', { ...JAPANESE, unlisted: /[\p{Script=Han}\u2016\u3000-\u33ff]/u }],
  ['ko', KOREAN],
  ['ko-kr', KOREAN],
  ['zh-hans', SIMPLIFIED],
  ['zh-cn', SIMPLIFIED],
  ['zh-hant', TRADITIONAL],
  ['zh-tw', TRADITIONAL],
  ['th', { charset: 'tis620' }],
  ['mul', MULTILINGUAL],
]);

export const DISPLAY_LANGUAGES: ReadonlyMap<string, Language> = new Map([
  ['en', {}],
  ['ja', { unlisted: /[\u3000-\u30ff\uff61-\uff9f円年月日時分秒]/u }],
  ['mul', MULTILINGUAL],
]);

export const MARQUEE_LANGUAGES: ReadonlyMap<string, Language> = new Map(
  [...DISPLAY_LANGUAGES].filter(([code]) => code !== 'mul'),
);
