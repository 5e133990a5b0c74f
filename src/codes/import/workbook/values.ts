/** A cell's value as a code, and what a spreadsheet may have done to it. */
import { AS_TEXT } from '../code-check';
import { problemOfMark } from './cells';
import { StoredNumber } from './rows';

/** A spreadsheet keeps 15 digits. */
const isExact = ({ text }: StoredNumber): boolean => /^\d{1,15}$/.test(String(Number(text)));

export function textOf(value: unknown): string {
  if (value instanceof StoredNumber) return isExact(value) ? String(Number(value.text)) : value.text;
  return typeof value === 'string' ? value : '';
}

export const isFilled = (value: unknown): boolean => textOf(value).trim() !== '';

export function problemOf(value: unknown): string | undefined {
  if (!(value instanceof StoredNumber)) return problemOfMark(textOf(value));
  if (isExact(value)) return undefined;
  return `${value.text} is not a whole number of up to 15 digits, which a spreadsheet keeps. ${AS_TEXT}`;
}

interface Placed {
  readonly text: string;
  readonly row: number;
}

/** Finds a number that is shorter than other codes of digits. Numbers that count up may grow longer. */
export class LostZeros {
  private shortest?: Placed;
  private mostDigits = 0;
  private previous?: number;
  private countsUp = true;

  add(value: unknown, row: number): Placed | undefined {
    const text = textOf(value);
    if (!/^\d+$/.test(text)) return undefined;
    const isNumber = value instanceof StoredNumber;
    if (isNumber && text.length < (this.shortest?.text.length ?? Infinity)) this.shortest = { text, row };
    this.mostDigits = Math.max(this.mostDigits, text.length);
    this.countsUp &&= isNumber && Number(text) === (this.previous ?? Number(text) - 1) + 1;
    this.previous = Number(text);
    return !this.countsUp && this.shortest && this.shortest.text.length < this.mostDigits
      ? this.shortest
      : undefined;
  }
}
