/** The answers to `~` questions, shaped as in captures of a ZD421 and a ZT410. */
import { type Conditions, ERRORS, PAUSED_BIT } from '../tables/conditions';
import type { Engine } from './engine';

const digits = (count: number, length: number): string =>
  String(Math.min(count, 10 ** length - 1)).padStart(length, '0');
const framed = (text: string): string => `\x02${text}\x03\r\n`;

export function statusLines(
  { fault, isPaused, backlog }: Engine,
  more: { formats: number; isPartial: boolean },
): string[] {
  const has = (name: string): number => Number(fault === name);
  const formats = digits(backlog.formats + more.formats, 3);
  return [
    [
      '030',
      has('paperOut'),
      +isPaused,
      '0612',
      formats,
      0,
      has('diagnosticsMode'),
      +more.isPartial,
      '000',
      0,
      0,
      has('headTooHot'),
    ],
    ['001', 0, has('headOpen'), has('ribbonOut'), 1, 2, 6, 0, digits(backlog.labels, 8), 1, '000'],
    ['1234', 0],
  ].map((fields) => fields.join());
}

function errorStatus({ fault, isPaused }: Engine): string {
  const known: Conditions = ERRORS;
  const bits = (known[fault ?? '']?.bit ?? 0) + (isPaused ? PAUSED_BIT : 0);
  const hex = bits.toString(16).toUpperCase().padStart(8, '0');
  return `\x02\r\n\r\n  PRINTER STATUS      \r\n   ERRORS:         ${Number(bits > 0)} 00000000 ${hex}  \r\n   WARNINGS:       0 00000000 00000000  \r\n\x03`;
}

/** Nothing for a question that it does not know. */
export function answerOf(question: string, engine: Engine, lines: string[]): string | undefined {
  return new Map([
    ['HS', lines.map(framed).join('')],
    ['HI', framed('Simulated-200dpi,V93.21.38Z,8,8176KB')],
    ['HM', framed('8176,8000,8000')],
    ['HQES', errorStatus(engine)],
    ['HQSN', '\x02\r\n\r\n  SERIAL NUMBER      \r\n   SIMULATED      \r\n\x03'],
  ]).get(question);
}
