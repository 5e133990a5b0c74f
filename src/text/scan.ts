/** What code readers of all makes put around a code: a symbology identifier before it, and a grade. */

/** ISO 15415's letter, or its number from 0 to 4. */
export type Grade = string | number;

export const MAX_CODES_IN_READ = 1000;

const IDENTIFIER = /^\][A-Za-z]\d/;
const LETTERS = 'FDCBA';
/** A number may have its aperture and light behind it, as in `3.2/08/660`, and its letter before or behind. */
const NUMBER =
  /^(?:(?<before>[A-DF]) ?\(?)?(?<number>[0-3](?:[.,]\d+)?|4(?:[.,]0+)?)\)?(?: ?\((?<behind>[A-DF])\))?(?:\/\w+)*$/i;

export function splitIdentifier(text: string): { code: string; symbology?: string } {
  const symbology = IDENTIFIER.exec(text)?.[0];
  return symbology ? { code: text.slice(symbology.length), symbology } : { code: text };
}

/** Nothing for what is no grade. */
export function readGrade(given: string | number): Grade | undefined {
  const text = String(given).trim();
  if (/^[A-DF]$/i.test(text)) return text.toUpperCase();
  const { before, number, behind } = NUMBER.exec(text)?.groups ?? {};
  if (number === undefined) return undefined;
  return [before, behind].reduce<Grade>(withinLetter, Number(number.replace(',', '.')));
}

/** Where a grade comes both ways and its number is a better letter's, the letter counts. */
export function withinLetter(grade: Grade, letter: Grade | undefined): Grade {
  if (typeof letter !== 'string') return grade;
  const upper = letter.toUpperCase();
  return reaches(grade, LETTERS.indexOf(upper) + 1) ? upper : grade;
}

/** A letter that is demanded stands for the least number that earns it: C is reached at 1.5. */
export function reaches(grade: Grade, demanded: Grade): boolean {
  const value = typeof grade === 'number' ? grade : LETTERS.indexOf(grade);
  return value >= (typeof demanded === 'number' ? demanded : LETTERS.indexOf(demanded) - 0.5);
}

/** Marks each symbol that one image has shown already. One label may bear its code in two symbologies. */
export function markRepeated<Read extends { readonly code: string | null; readonly symbology?: string }>(
  reads: readonly Read[],
): Read[] {
  const seen = new Set<string>();
  return reads.map((read) => {
    const symbol = JSON.stringify([read.symbology, read.code]);
    const isAgain = read.code !== null && seen.has(symbol);
    seen.add(symbol);
    return isAgain ? { ...read, again: true } : read;
  });
}
