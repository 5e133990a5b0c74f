import { checkDigit } from '../text/check-digit';
import { type Element, GS, splitElements } from './elements';

export interface Identity {
  /** The key and its serial, as a raw element string. Ledgers store it, so a change needs a migration. */
  readonly text: string;
  /** False where a plain number could have this form by chance. */
  readonly isCertain: boolean;
}

/** The keys that name one thing only together with a serial, each with the identifier of that serial. */
const SERIALISED: readonly (readonly [key: string, serial: string])[] = [
  ['01', '21'],
  ['01', '235'],
  ['8006', '21'],
  ['8010', '8011'],
];

/** The keys that hold their own serial, each with the least length at which they do. */
const SELF_CONTAINED: ReadonlyMap<string, number> = new Map([
  ['00', 18],
  ['253', 14],
  ['255', 14],
  ['8003', 15],
  ['8004', 5],
]);

/** How programs and people write the separator where they cannot type it. */
export const SPELT_OUT_GS = /\\u001d|\\x1d|\\035|_x001d_|&#(?:29|x1d);|[<[{](?:GS|FNC1)[>\]}]|\u241d/gi;

function namingElements(elements: readonly Element[]): Element[] {
  const find = (wanted: string): Element | undefined => elements.find(({ ai }) => ai === wanted);
  for (const [keyAi, serialAi] of SERIALISED) {
    const [key, serial] = [find(keyAi), find(serialAi)];
    if (key && serial) return [key, serial];
  }
  const key = elements.find(({ ai, value }) => value.length >= (SELF_CONTAINED.get(ai) ?? Infinity));
  return key ? [key] : [];
}

/** What a GS1 code names, whatever its spelling, the order of its fields and its other data. Nothing for other codes. */
export function identityOf(code: string): Identity | undefined {
  const { elements = [], isMarked = false } = splitElements(code.replace(SPELT_OUT_GS, GS)) ?? {};
  const [key, serial] = namingElements(elements);
  if (!key) return undefined;
  if (!isMarked) {
    // Plain numbers that differ only behind what looks like a key must stay apart.
    if ((serial ?? key) !== elements.at(-1)) return undefined;
    const isChecked = checkDigit(key.value.slice(0, -1)) === key.value.at(-1);
    if (key !== elements[0] && !(key.ai === '01' && isChecked)) return undefined;
    if (key.ai === '00' && !isChecked) return undefined;
  }
  const tail = serial ? `${key.ai === '01' ? '' : GS}${serial.ai}${serial.value}` : '';
  return { text: key.ai + key.value + tail, isCertain: isMarked || serial !== undefined };
}

/** Two spellings with the same fields and values. */
export function sameElements(one: string, other: string): boolean {
  const fieldsOf = (code: string): string =>
    (splitElements(code)?.elements.map(({ ai, value }) => ai + value) ?? [code]).sort().join(GS);
  return one === other || fieldsOf(one) === fieldsOf(other);
}
