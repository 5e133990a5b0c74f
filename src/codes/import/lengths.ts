/** Finds the odd line among codes of one length: a heading in any language, a footer, or a code that was cut off. */

export interface Seen {
  readonly code: string;
  readonly at: number;
}

const MAX_ODD = 3;
/** So many codes of one length for each odd one make that length a rule. */
const USUAL_PER_ODD = 10;

const NEAR_A_POWER_OF_TEN = /(^|\D)(9*[789]|10*[012])$/;
const prefixOf = (code: string): string => code.replace(/\d+$/, '');

/** Numbers that are not padded differ in length by nature. */
function isUnpadded(odd: string, usual: string): boolean {
  if (prefixOf(odd) !== prefixOf(usual)) return false;
  const arePlain = [odd, usual].every((code) => /^[1-9]\d*$/.test(code));
  return NEAR_A_POWER_OF_TEN.test(odd) || (arePlain && odd.length === usual.length - 1);
}

export class Lengths {
  private readonly byLength = new Map<number, { readonly first: Seen; count: number }>();

  add(seen: Seen): void {
    const known = this.byLength.get(seen.code.length);
    if (known) known.count++;
    else this.byLength.set(seen.code.length, { first: seen, count: 1 });
  }

  /** The first odd one, with the length of the rest. */
  get odd(): { readonly seen: Seen; readonly usualLength: number } | undefined {
    const groups = [...this.byLength.values()];
    const [usual] = groups.toSorted((one, other) => other.count - one.count);
    if (!usual) return undefined;
    const odd = groups.filter((group) => group !== usual && !isUnpadded(group.first.code, usual.first.code));
    const count = odd.reduce((sum, group) => sum + group.count, 0);
    const isRare = count <= MAX_ODD && usual.count >= USUAL_PER_ODD * count;
    return odd[0] && isRare ? { seen: odd[0].first, usualLength: usual.first.code.length } : undefined;
  }
}
