import { check } from '../../../actions/check';
import { invalidInput } from '../../../errors';
import { joinBracketed } from '../../../gs1';
import { gs1Of, refusal } from '../../../labels/places';
import { printableField } from './fields';
import { Filled, type Value } from './filled';
import { checkCharacters, type Languages } from './language';

/** Gives the text to send, or throws `INVALID_INPUT`. */
export type ReadText = (given: unknown, path: string) => string;

/** Reads text, filled or not, that is to come out in this language. */
export function textReader(lang: string, languages: Languages): ReadText {
  const read: ReadText = (given, path) => {
    const text = check(printableField, given, path);
    if (/^data:image\/[\w+]+;base64,.{40}/.test(text))
      throw invalidInput(`${path} is a picture, and would print as text. Send it as an image element.`);
    checkCharacters(text, path, lang, languages);
    return text;
  };
  const readValue = ({ place, text, isStandIn }: Value): string => {
    if (isStandIn) return text;
    const shown = read(place.isGs1 ? joinBracketed(gs1Of(place, text)) : text, place.field);
    const [character, sign] = languages.get(lang)?.swaps ?? [];
    if (character === undefined || !shown.includes(character)) return shown;
    throw refusal(place, text, `has a ${character}, which lang ${lang} prints as ${sign ?? ''}`);
  };
  return (given, path) =>
    read(
      given instanceof Filled
        ? given.parts.map((part) => (typeof part === 'string' ? part : readValue(part))).join('')
        : given,
      path,
    );
}
