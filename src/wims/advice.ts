/** What an operator can do about a report's worst alert. Makes share no codes, so it goes by the alert's words. */
import { type ConditionReport, isUnreadable } from './report';

/** The first that fits counts. */
const ADVICE: readonly (readonly [words: RegExp, advice: string])[] = [
  [/jam/i, 'Open the printer, take out what is stuck, and close it.'],
  [
    /interlock|safety|security lock/i,
    'Close the guard. If it is closed, call maintenance; do not bypass it.',
  ],
  [
    /(cover|door|head|platen|gate)\b.*\bopen|\bopen\b.*(cover|door)|close .*(cover|door|head)/i,
    'Close it firmly.',
  ],
  [/too hot|overheat|over ?temp|\bhot\b/i, 'Let it cool down, and check that air can reach it.'],
  [/(waste|output (bin|tray)|stacker).*full/i, 'Empty or replace it.'],
  [/ribbon.*(\blow|near)/i, 'Have a new ribbon ready.'],
  [
    /ribbon.*(\bout\b|empty|broken|\bend\b)|(load|install|change|replace) ribbon/i,
    'Load a new ribbon, and close the head.',
  ],
  [/(paper|media|tray).*(\blow|near)/i, 'Have new paper or labels ready.'],
  [
    /(paper|media|tray).*(\bout\b|empty|\bend\b)|(load|out of|no) (paper|media)/i,
    'Load paper or labels, close the printer, and put it online.',
  ],
  [/\b(ink|toner).*(\blow|near|almost)/i, 'Have a new cartridge ready.'],
  [/\b(ink|toner).*(empty|\bout\b)/i, 'Put in a new cartridge. Then check that it prints again.'],
  [/clean/i, 'Clean it at the next stop.'],
  [/cutter/i, 'Switch the printer off, free the cutter, and switch it on.'],
  [/paused|not online/i, 'Put it online at its panel, unless someone is working on it.'],
];

/** Null if nothing needs attention. The printer's own manual takes precedence. */
export function adviceFor({ state, alertDetails: [worst] }: ConditionReport): string | null {
  if (state === 'offline') return 'Check its power and its network cable. It reconnects by itself.';
  if (state === 'ok' || !worst) return null;
  const fitting = isUnreadable(worst) ? undefined : ADVICE.find(([words]) => words.test(worst.text));
  return fitting?.[1] ?? "Look at the device's panel. If that does not help, call maintenance.";
}
