import { randomInt } from 'node:crypto';
import * as v from 'valibot';
import type { CheckedInput } from '../actions/action';
import { flag, matching, textOrNumber, wholeNumber, withControl } from '../actions/fields';
import { invalidInput } from '../errors';
import { checkDigit as gs1CheckDigit } from '../text/check-digit';
import { inChunks, MAX_IMPORT_CODES } from './import';
import { flawOf } from './import/code-check';
import type { CodeSource } from './store/intake';

const affix = v.optional(withControl(textOrNumber, { kind: 'text' }));
const position = wholeNumber(0, Number.MAX_SAFE_INTEGER);

export const generateFields = {
  prefix: affix,
  from: v.optional(position, 1),
  to: v.optional(position),
  count: v.optional(wholeNumber(1, MAX_IMPORT_CODES)),
  padding: v.optional(wholeNumber(0, 100), 0),
  alphabet: v.optional(matching(/^[!-~]{2,}$/, 'must be at least two ASCII characters'), '0123456789'),
  random: v.optional(flag, false),
  checkDigit: v.optional(flag, false),
  suffix: affix,
};

type Pattern = CheckedInput<typeof generateFields>;

/** Random codes must be sparse, or they could be guessed and would take long to find. */
const SPARSENESS = 10;
const MAX_DRAWS_PER_CODE = 20;
const DRAWS_AT_ONCE = 500;

function spell(number: number, { alphabet, padding }: Pattern): string {
  let text = '';
  for (let rest = number; rest > 0 || text === ''; rest = Math.floor(rest / alphabet.length)) {
    text = alphabet.charAt(rest % alphabet.length) + text;
  }
  return text.padStart(padding, alphabet.charAt(0));
}

function finish(middle: string, { prefix = '', suffix = '', checkDigit }: Pattern): string {
  return `${prefix}${middle}${checkDigit ? gs1CheckDigit(prefix + middle) : ''}${suffix}`;
}

function countOf(pattern: Pattern): number {
  const { prefix = '', from, to, alphabet, padding, random, checkDigit } = pattern;
  if ((to === undefined) === (pattern.count === undefined)) throw invalidInput('give either count or to.');
  const count = pattern.count ?? (to ?? 0) - from + 1;
  const last = from + (count - 1);
  if (count < 1 || count > MAX_IMPORT_CODES || !Number.isSafeInteger(last))
    throw invalidInput(`the range must hold 1 to ${MAX_IMPORT_CODES} codes; it holds ${count}.`);
  if (new Set(alphabet).size < alphabet.length) throw invalidInput('alphabet has a character twice.');
  if (checkDigit && /\D/.test(prefix + alphabet))
    throw invalidInput('checkDigit needs a prefix and an alphabet of digits only.');
  if (random && alphabet.length ** padding < SPARSENESS * count)
    throw invalidInput(
      `padding is the length of the random part, and ${padding} is too short for ${count} codes.`,
    );
  const longest = spell(random ? 0 : last, pattern);
  if (padding > 0 && longest.length > padding)
    throw invalidInput(`padding ${padding} is too short for ${longest}.`);
  const flaw = flawOf(finish(longest, pattern));
  if (flaw) throw invalidInput(`${flaw}.`);
  return count;
}

function* inSequence(count: number, pattern: Pattern): Generator<string> {
  for (let step = 0; step < count; step++) yield finish(spell(pattern.from + step, pattern), pattern);
}

/** Random codes are drawn until `count` of them were new. */
export function generated(pattern: Pattern): CodeSource {
  const count = countOf(pattern);
  if (!pattern.random) return () => inChunks(inSequence(count, pattern));
  const { alphabet, padding } = pattern;
  const draw = (): string =>
    finish(
      Array.from({ length: padding }, () => alphabet.charAt(randomInt(alphabet.length))).join(''),
      pattern,
    );
  return function* (sofar) {
    while (sofar.added < count) {
      if (sofar.duplicates > MAX_DRAWS_PER_CODE * count)
        throw invalidInput('the pool already holds most codes of this pattern. Raise padding.');
      for (let left = count - sofar.added; left > 0; left -= DRAWS_AT_ONCE)
        yield Array.from({ length: Math.min(DRAWS_AT_ONCE, left) }, draw);
      yield [];
    }
  };
}
