/** Splits ZPL into commands. */

/** The characters that `^CC`, `^CT` and `^CD` can change. */
export interface Syntax {
  readonly caret: string;
  readonly tilde: string;
  readonly comma: string;
}

export interface Command {
  /** With the usual prefix and in capitals, such as `^FD`. A font's letter is the first of `^A`'s parameters. */
  readonly name: string;
  /** All that follows the name. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly syntax: Syntax;
  /** Where the part of it begins that may hold any byte. */
  readonly binaryStart?: number;
}

const CHANGES: Readonly<Record<string, keyof Syntax>> = { CC: 'caret', CT: 'tilde', CD: 'comma' };
const MAX_PARAMETERS = 16;
const MAX_HEADER_LENGTH = 100;
/** The parameters in front of binary data, with the number of its bytes. */
const BINARY_HEADERS: Readonly<Record<string, RegExp>> = {
  '^GF': /^[BC],(\d+),\d+,\d+,(?!:[BZ]64:)/i,
  '~DY': /^[^,]*,[BC],[^,]*,(\d+),\d*,(?!:[BZ]64:)/i,
};

/** Finds a character again and again, without looking at any part of the data twice. */
class Finder {
  private found = -1;

  constructor(
    private readonly data: string,
    private readonly character: string,
    private readonly counts: (at: number) => boolean = () => true,
  ) {}

  from(start: number): number {
    for (let at = start; this.found < start; at++) {
      at = this.data.indexOf(this.character, at);
      if (at < 0) this.found = this.data.length;
      else if (this.counts(at)) this.found = at;
    }
    return this.found;
  }
}

/** It keeps changed prefixes from one piece of data to the next, as a printer does. */
export class CommandSplitter {
  private syntax: Syntax = { caret: '^', tilde: '~', comma: ',' };

  *split(data: string): Generator<Command> {
    const finders = new Map<string, Finder>();
    const finder = (key: string, character: string, counts?: (at: number) => boolean): Finder => {
      const found = finders.get(key) ?? new Finder(data, character, counts);
      finders.set(key, found);
      return found;
    };
    // A lone tilde is a parameter, such as Data Matrix's escape character.
    const beginsName = (at: number): boolean => /^[A-Z][A-Z\d]/i.test(data.slice(at + 1, at + 3));
    const prefixes = ({ caret, tilde }: Syntax): [Finder, Finder] => [
      finder(`^${caret}`, caret),
      finder(`~${tilde}`, tilde, beginsName),
    ];
    let [carets, tildes] = prefixes(this.syntax);
    for (let end = 0; ;) {
      const { syntax } = this;
      const start = Math.min(carets.from(end), tildes.from(end));
      if (start >= data.length) return;
      const prefix = data[start] === syntax.caret ? '^' : '~';
      const nameEnd = Math.min(start + 3, carets.from(start + 1));
      const letters = data.slice(start + 1, nameEnd).toUpperCase();
      const name = prefix === '^' && letters.startsWith('A') ? '^A' : prefix + letters;
      const textStart = name === '^A' ? start + 2 : nameEnd;
      const change = CHANGES[letters];
      const binary = BINARY_HEADERS[name]?.exec(data.slice(textStart, textStart + MAX_HEADER_LENGTH));
      const binaryStart = binary ? textStart + binary[0].length : undefined;
      if (change) {
        end = textStart + 1;
        this.syntax = { ...syntax, [change]: data[textStart] ?? syntax[change] };
        [carets, tildes] = prefixes(this.syntax);
      } else if (binaryStart !== undefined) end = Math.min(data.length, binaryStart + Number(binary?.[1]));
      // Field data runs on to the next caret, since that of a Data Matrix may hold ~d029.
      else if (name === '^FD' || name === '^FV') end = carets.from(textStart);
      else end = Math.min(carets.from(textStart), tildes.from(textStart));
      yield { name, text: data.slice(textStart, end), start, end, syntax, binaryStart };
    }
  }
}

export function parametersOf({ text, syntax }: Command): string[] {
  return text.split(syntax.comma, MAX_PARAMETERS).map((parameter) => parameter.trim());
}

/** All that follows some parameters, commas included. */
export function restAfter({ text, syntax }: Command, count: number): string {
  return text.slice(text.split(syntax.comma, count).reduce((length, one) => length + one.length + 1, 0));
}

/** A printer takes the default for what is no number, and the nearest limit for one beyond them. */
export function numberOf(parameter: string | undefined, fallback: number, least = 0, most = 32_000): number {
  const number = parseFloat(parameter ?? '');
  return Number.isNaN(number) ? fallback : Math.min(most, Math.max(least, number));
}

export function letterOf(parameter: string | undefined): string {
  return parameter?.charAt(0).toUpperCase() ?? '';
}

export function flagOf(parameter: string | undefined, fallback: boolean): boolean {
  return letterOf(parameter) === (fallback ? 'N' : 'Y') ? !fallback : fallback;
}
