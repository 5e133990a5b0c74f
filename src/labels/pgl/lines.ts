/** The parts of one line of PGL. */
import { MARK } from '../source';

export interface Delimited {
  readonly delimiter: string;
  /** Where the data begins and ends in the line. */
  readonly start: number;
  readonly end: number;
}

/** Drivers wrap their pages in these tags, on the line of the next command. */
export function leadOf(line: string): number {
  let lead = 0;
  while (line.startsWith('<xpml>', lead) && line.includes('</xpml>', lead))
    lead = line.indexOf('</xpml>', lead) + '</xpml>'.length;
  return line.length - line.slice(lead).trimStart().length;
}

/**
 * The first parameter that stands between two equal signs. Where the line must have data, a letter or digit may be the
 * delimiter too, which only the line's end shows.
 */
export function delimitedIn(line: string, from: number, mustHaveData: boolean): Delimited | undefined {
  const starts: number[] = [];
  for (let at = from; at < line.length; at = line.indexOf(';', at) + 1 || line.length) {
    const delimiter = line.charAt(at);
    starts.push(at);
    if (/[\w\s.+~^/;-]/.test(delimiter) || delimiter === MARK) continue;
    const end = line.indexOf(delimiter, at + 1);
    return end < 0 ? undefined : { delimiter, start: at + 1, end };
  }
  const end = line.trimEnd().length - 1;
  const delimiter = line.charAt(end);
  const at = starts.findLast((start) => start < end && line[start] === delimiter);
  return mustHaveData && at !== undefined && /[\w.+^-]/.test(delimiter)
    ? { delimiter, start: at + 1, end }
    : undefined;
}

const MAX_PARAMETERS = 32;

/** Up to the data or a comment. */
export function parametersIn(line: string, from: number, data?: Delimited): string[] {
  const text = line.slice(from, data ? data.start - 1 : undefined);
  return text.split(';', MAX_PARAMETERS).map((parameter) => (parameter.split(' /', 1)[0] ?? '').trim());
}
