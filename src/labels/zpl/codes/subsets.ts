/** Code 128's three subsets, and the invocation codes by which ZPL chooses them. */
import { FNC1 } from '../../symbologies';

type Subset = 'A' | 'B' | 'C';

/** Stands for a value while the template's own text is read. */
export const GAP = '\ufffc';

const STARTS: Readonly<Record<string, Subset>> = { '>9': 'A', '>:': 'B', '>;': 'C' };
const START_OF = { A: '>9', B: '>:', C: '>;' };
const SWITCH_TO = { A: '>7', B: '>6', C: '>5' };
const START_WORDS = { A: 103, B: 104, C: 105 };
const INVOCATIONS: Readonly<Record<string, number>> = {
  '<': 62,
  '0': 30,
  '=': 94,
  '1': 95,
  '2': 96,
  '3': 97,
  '4': 98,
  '5': 99,
  '6': 100,
  '7': 101,
  '8': 102,
};
const SWITCHES: Readonly<Record<number, Subset>> = { 99: 'C', 100: 'B', 101: 'A' };
const SHIFT = 98;
const FNC1_WORD = 102;
/** So many digits save five characters of width in subset C. */
const WORTH_RETURNING = 12;

export interface Symbols {
  readonly content: string;
  readonly codewords: readonly number[];
  /** The printer has ignored some of the data. */
  readonly isLossy: boolean;
}

const characterOf = (word: number, subset: Subset): string =>
  String.fromCharCode(subset === 'A' && word >= 64 ? word - 64 : word + 32);

/** Subsets A and C are written in pairs of digits, and the printer drops whatever is not one. */
export function readSubsets(data: string): Symbols {
  const start = STARTS[data.slice(0, 2)];
  const hasGaps = data.includes(GAP);
  let subset = start ?? 'B';
  const codewords = [START_WORDS[subset]];
  let [content, digit, isLossy, isShifted] = ['', '', false, false];
  const current = (): Subset => (isShifted ? (subset === 'A' ? 'B' : 'A') : subset);
  const endPair = (): void => {
    // A value's digit may be its partner.
    if (hasGaps && subset === 'C') content += digit;
    else isLossy ||= digit !== '';
    digit = '';
  };
  const put = (word: number): void => {
    codewords.push(word);
    if (word === FNC1_WORD) content += FNC1;
    else if (subset === 'C' && word < 100) content += String(word).padStart(2, '0');
    else if (word < 96) content += characterOf(word, current());
    else subset = SWITCHES[word] ?? subset;
    isShifted = word === SHIFT && subset !== 'C';
  };
  for (let at = start ? 2 : 0; at < data.length; at++) {
    const character = data.charAt(at);
    const invoked = character === '>' ? INVOCATIONS[data.charAt(at + 1)] : undefined;
    if (invoked !== undefined) {
      endPair();
      at++;
      if (subset !== 'C' || invoked >= 100) put(invoked);
    } else if (character === GAP) {
      endPair();
      content += GAP;
    } else if (current() === 'B') {
      if (character >= ' ' && character <= '\x7f') put(character.charCodeAt(0) - 32);
      else isLossy = true;
    } else if (character < '0' || character > '9') {
      endPair();
      isLossy = true;
    } else if (digit === '') digit = character;
    else {
      put(Number(digit + character));
      digit = '';
    }
  }
  endPair();
  return { content, codewords, isLossy };
}

export const escapeSubsetB = (text: string): string => text.replaceAll('>', '>0').replaceAll('\x7f', '>1');

/**
 * Field data for any ASCII content, with runs of digits packed. Other programs that draw ZPL misread a return to subset
 * C, and lose a single character after the last change. Unless it must be tight, neither is written
 * where that costs little width.
 */
export function writeSubsets(content: string, isTight = false): string {
  let data = '';
  let subset: Subset | undefined;
  let waiting = '';
  const put = (wanted: Subset, text: string): void => {
    if (text === '') return;
    if (wanted !== subset) data += subset ? SWITCH_TO[wanted] : START_OF[wanted];
    subset = wanted;
    data += waiting + text;
    waiting = '';
  };
  for (const { 0: run, index } of content.matchAll(/\d+|[^]/g)) {
    const isAtStart = subset === undefined;
    if (run === FNC1) {
      if (isAtStart) waiting += '>8';
      else data += '>8';
    } else if (run < ' ') put('A', String(run.charCodeAt(0) + 64));
    else {
      const isInC = subset === 'C' || (isAtStart && waiting !== '');
      const least = isInC ? 2 : isAtStart || isTight ? 4 : WORTH_RETURNING;
      const start = isInC || isAtStart ? 0 : run.length % 2;
      const pairsEnd = run.length - ((run.length - start) % 2);
      const end = !isTight && content.length - index - pairsEnd === 1 ? pairsEnd - 2 : pairsEnd;
      const packed = end - start >= least ? run.slice(start, end) : '';
      if (packed !== '') put('B', run.slice(0, start));
      put('C', packed);
      put('B', escapeSubsetB(run.slice(packed === '' ? 0 : end)));
    }
  }
  return data + waiting;
}
