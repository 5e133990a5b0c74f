/** Tells a title or a header from the codes below it. */

const MAX_HEADINGS = 10;

const USUAL_NAME =
  /^((bar|qr|gs1|unique|product|serial)[ _-]?)?(codes?|serials?|numbers?|no\.?|seriennummern?|nummern?|data ?matrix|s\/?n|u?id|epc|gtin|sscc|sgtin)$/i;

const TRAITS = [/\s/, /\p{L}/u, /\p{Ll}/u, /^\D*$/];

export function isUsualName(cell: string): boolean {
  return USUAL_NAME.test(cell.trim());
}

/** Its length is that of no code, and it has a trait that none of them has. */
function isUnlike(cell: string, codes: readonly string[]): boolean {
  if (codes.length === 0 || codes.some(({ length }) => length === cell.length)) return false;
  return TRAITS.some((trait) => trait.test(cell) && !codes.some((code) => trait.test(code)));
}

/** How many of the first cells are no codes. */
export function countHeadings(cells: readonly string[]): number {
  const named = cells.slice(0, MAX_HEADINGS).findIndex(isUsualName);
  const isHeading = (count: number): boolean =>
    cells
      .slice(0, count)
      .every(
        (cell) => isUsualName(cell) || (/\s/.test(cell) && named >= 0) || isUnlike(cell, cells.slice(count)),
      );
  if (named >= 0 && isHeading(named + 1)) return named + 1;
  // Codes outnumber their headings.
  for (let count = Math.min(MAX_HEADINGS, cells.length >> 1); count > 0; count--) {
    if (isHeading(count)) return count;
  }
  return 0;
}
