/** What a printer puts into a field by itself: the time for `^FC`, and a serial number's spaces for `^SN`. */
import { flagOf, parametersOf } from './commands';
import type { FieldData } from './format';
import { anyOf } from './hex';

const DAY_MS = 86_400_000;

function partOf(time: Date, letter: string): string | undefined {
  const padded = (number: number, length = 2): string => String(number).padStart(length, '0');
  const named = (options: Intl.DateTimeFormatOptions): string => time.toLocaleString('en', options);
  const day = Math.ceil((time.getTime() - new Date(time.getFullYear(), 0).getTime() + 1) / DAY_MS);
  const parts: Readonly<Record<string, () => string>> = {
    Y: () => padded(time.getFullYear()),
    y: () => padded(time.getFullYear() % 100),
    m: () => padded(time.getMonth() + 1),
    d: () => padded(time.getDate()),
    j: () => padded(day, 3),
    U: () => padded(Math.floor((day + 6 - time.getDay()) / 7)),
    W: () => padded(Math.floor((day + 6 - ((time.getDay() + 6) % 7)) / 7)),
    w: () => padded(time.getDay()),
    H: () => padded(time.getHours()),
    I: () => padded(time.getHours() % 12 || 12),
    M: () => padded(time.getMinutes()),
    S: () => padded(time.getSeconds()),
    p: () => (time.getHours() < 12 ? 'AM' : 'PM'),
    a: () => named({ weekday: 'short' }),
    A: () => named({ weekday: 'long' }),
    b: () => named({ month: 'short' }),
    B: () => named({ month: 'long' }),
  };
  return parts[letter]?.();
}

/** By this machine's clock, which stands in for the printer's. */
export function withTime(bytes: string, { clocks }: FieldData): string {
  if (clocks === '') return bytes;
  const now = new Date();
  return bytes.replace(
    new RegExp(`${anyOf(clocks)}(\\w)`, 'g'),
    (whole, letter: string) => partOf(now, letter) ?? whole,
  );
}

/** Unless it is told otherwise, `^SN` prints spaces for the zeros in front of its number. */
export function withoutZeros(bytes: string, { command }: FieldData): string {
  if (command.name !== '^SN' || flagOf(parametersOf(command)[2], false)) return bytes;
  return bytes.replace(/(?<!\d)0+(?=\d+\D*$)/, (zeros) => ' '.repeat(zeros.length));
}
