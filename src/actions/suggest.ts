import { distance } from 'fastest-levenshtein';

const MAX_LISTED_NAMES = 40;

/** The known name that `given` is most likely a slip for. */
export function likelyMeant(given: string, known: readonly string[]): string | undefined {
  return known.find((name) => {
    const tolerance = name.length >= 7 ? 2 : name.length >= 4 ? 1 : 0;
    if (Math.abs(name.length - given.length) > tolerance) return false;
    return distance(given.toLowerCase(), name.toLowerCase()) <= tolerance;
  });
}

export function listNames(names: Iterable<string>): string {
  const distinct = [...new Set(names)];
  const more = distinct.length - MAX_LISTED_NAMES;
  return distinct.slice(0, MAX_LISTED_NAMES).join(', ') + (more > 0 ? ` and ${more} more` : '') || 'none';
}
