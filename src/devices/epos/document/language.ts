/**
 * A printer reports success for characters that it lacks. Its language is never guessed from the text: a model has
 * only the fonts that it was sold with, and no message says which.
 */
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import * as v from 'valibot';
import { type Field, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { BEYOND_SINGLE_BYTE, type Language } from '../tables/languages';

export type Languages = ReadonlyMap<string, Language>;

const load: (name: 'iconv-lite') => typeof Iconv = createRequire(__filename);
const RARE_CHARACTERS = new RegExp(BEYOND_SINGLE_BYTE, 'gu');
/** Other spellings of a language, which advice leaves out. */
const VARIANT = /-(jp|ex|kr|cn|tw)$/;

/** Countries, and other codes that are taken for the printer's. */
const MISTAKEN: readonly (readonly [RegExp, string])[] = [
  [/^(jp|ja)/, 'ja'],
  [/^(kr|ko)/, 'ko'],
  [/^(tw|hk|zh.(hant|tw|hk|mo))/, 'zh-hant'],
  [/^(cn|zh)/, 'zh-hans'],
  [/^th/, 'th'],
  [/^(mul|utf)/, 'mul'],
];

/** `others` are codes that the device does not know, and that do no harm. */
export function languageField(languages: Languages, others?: RegExp): Field<string> {
  const options = [...languages.keys()];
  const rule = ({ input }: { input: string }): string => {
    const given = input.toLowerCase();
    const meant = MISTAKEN.find(([pattern, code]) => pattern.test(given) && languages.has(code))?.[1];
    return meant ? `must be ${meant} for this language` : `must be one of ${options.join(', ')}`;
  };
  return withControl(
    v.pipe(
      v.string('must be text'),
      v.transform((code) => (languages.has(code.toLowerCase()) ? code.toLowerCase() : code)),
      v.check((code) => languages.has(code) || Boolean(others?.test(code)), rule),
    ),
    { kind: 'choice', options, others: others?.source },
  );
}

function has({ charset, unlisted }: Language, character: string): boolean {
  if (unlisted?.test(character)) return true;
  // iconv-lite takes U+FFFD for a byte that the set leaves unused, and writes a ? for each half of a pair.
  if (charset === undefined || character === '\ufffd') return false;
  return !load('iconv-lite').encode(character, charset).toString('latin1').startsWith('?');
}

function describe(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return /[\p{C}\p{M}\p{Z}]/u.test(character) ? `U+${code}` : `"${character}" (U+${code})`;
}

/** Throws `INVALID_INPUT`. Text beyond the single-byte set loads large tables, so it is not for the main thread. */
export function checkCharacters(text: string, name: string, lang: string, languages: Languages): void {
  const rare = [...new Set(text.match(RARE_CHARACTERS))];
  const lacking = rare.find((character) => !has(languages.get(lang) ?? {}, character));
  if (lacking === undefined) return;
  const all = [...languages].filter(([code]) => !VARIANT.test(code));
  const unknown = rare.find((character) => !all.some(([, language]) => has(language, character)));
  if (unknown !== undefined) {
    throw invalidInput(
      `${name} has ${describe(unknown)}, which no language has here. Leave it out, or draw it as an image.`,
    );
  }
  const fitting = all.filter(([, language]) => rare.every((character) => has(language, character)));
  const codes = fitting.map(([code]) => code).join(' or ');
  throw invalidInput(
    `${name} has ${describe(lacking)}, which lang ${lang} lacks. Set lang to ${codes}, in the node or on the element, if the device has that font.`,
  );
}
