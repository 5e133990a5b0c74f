import type { Folded } from './folding';

const MAX_LENGTH = 400;
const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

/** On one line, and not too long. */
export function shorten(text: string, length = MAX_LENGTH): string {
  return (text.length > length ? `${text.slice(0, length)}…` : text).replace(/\p{Cc}+/gu, ' ');
}

/** Errors quote the data that they are about, which may be a customer's address or a unique code. */
export function withoutData(text: string): string {
  return shorten(
    text
      .slice(0, 10 * MAX_LENGTH)
      .replace(/"(?:[^"\\]|\\[^])*"?/g, '"…"')
      .replace(/; it is -?\d[\d.e+-]*\./g, '.'),
  );
}

/** The two largest units, as in `7 h 12 min`. */
export function inUnits(ms: number): string {
  let left = Math.round(ms / 1000);
  const parts = UNITS.map(([unit, seconds]) => {
    const amount = Math.floor(left / seconds);
    left %= seconds;
    return { unit, amount };
  });
  const first = parts.findIndex(({ amount }) => amount > 0);
  if (first < 0) return `${ms} ms`;
  return parts
    .slice(first, first + 2)
    .flatMap(({ unit, amount }) => (amount > 0 ? `${amount} ${unit}` : []))
    .join(' ');
}

/** A fault or its end, for people. */
export function faultLine({ entry: { level, text, durationMs }, takesRepeats }: Folded): string {
  const what = level === 'warning' ? 'warning' : 'fault';
  const ended = durationMs === undefined ? '' : ` ended after ${inUnits(durationMs)}`;
  return `${what}${ended}: ${text}${takesRepeats ? ". For up to an hour, repeats are only counted in the device's log." : ''}`;
}
