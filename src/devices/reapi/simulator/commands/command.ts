/** A simulated command, and the strict reading of its parameters. */
import { element, type XmlChildren, type XmlElement } from '../../../../xml';
import { Refusal } from '../codes';

export interface Command {
  /** The first protocol version that has it. */
  readonly since?: string;
  /** The name on its reply, where that is another. */
  readonly replyName?: string;
  /** Returns the reply's data. `speaks` says whether the client has chosen at least that version. */
  readonly run: (data: XmlElement, speaks: (version: string) => boolean) => XmlChildren;
}

export type Commands = Readonly<Record<string, Command>>;

/** A command whose reply has no data. */
export function change(apply: (data: XmlElement) => void, since?: string): Command {
  return {
    since,
    run: (data) => {
      apply(data);
      return [];
    },
  };
}

export function onJob(apply: (data: XmlElement) => void, since?: string): Command {
  return {
    since,
    run: (data) => {
      if ((data.child('Job')?.attribute('id') ?? '0') !== '0') throw new Refusal('JOB_NOT_EXISTS');
      apply(data);
      return [element('Job', { id: 0 })];
    },
  };
}

export function present<Value>(value: Value | undefined, code = 'REAPICOMMAND_INCOMPLETE'): Value {
  if (value === undefined) throw new Refusal(code);
  return value;
}

export function requireText(data: XmlElement, name: string): string {
  return present(data.textOf(name));
}

export function requireFilename(data: XmlElement): string {
  const filename = requireText(data, 'Filename');
  if (!/^[a-z0-9_]+(\.[a-z0-9]+)?$/.test(filename)) throw new Refusal('INVALID_FILENAME');
  return filename;
}

export function wholeIn(text: string | undefined, min: number, max: number): number {
  const value = /^-?\d+$/.test(present(text)) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw new Refusal('INVALID_PARAMS');
}

export function oneOf(text: string | undefined, ...words: string[]): string {
  if (words.includes(present(text))) return present(text);
  throw new Refusal('INVALID_PARAMS');
}

export function requireFlag(data: XmlElement, name: string): boolean {
  return oneOf(data.textOf(name)?.toLowerCase(), 'true', 'false') === 'true';
}
