/** A result in a few words, for the line under a node. */
import { isList, isPlainObject } from '../../src/actions/check';

const MAX_LENGTH = 22;

export function shorten(text: string): string {
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text;
}

/** Such as `added 5, duplicates 2`, from the result's numbers under these keys. All but the first are left out at 0. */
export function figures(result: unknown, words: Readonly<Record<string, string>>): string | undefined {
  const given = Object.entries(words).flatMap(([key, word]) => {
    const value = isPlainObject(result) ? result[key] : undefined;
    const number = isList(value) ? value.length : value;
    return typeof number === 'number' ? { word, number } : [];
  });
  const shown = given.filter(({ number }, at) => at === 0 || number > 0);
  return shown.map(({ word, number }) => `${word} ${number}`).join(', ') || undefined;
}

/** The result's text under the first of these keys that has one. */
export function named(result: unknown, ...keys: string[]): string | undefined {
  const text = keys
    .map((key) => isPlainObject(result) && result[key])
    .find((value) => typeof value === 'string');
  return text ? shorten(text) : undefined;
}

export function describeAny(result: unknown): string {
  if (isList(result)) return `entries ${result.length}`;
  if (Buffer.isBuffer(result)) return `bytes ${result.length}`;
  if (isPlainObject(result) && 'svg' in result) return 'drawn';
  return (
    named(result, 'state', 'model', 'value') ??
    named(isPlainObject(result) && result.engine, 'state') ??
    'done'
  );
}
