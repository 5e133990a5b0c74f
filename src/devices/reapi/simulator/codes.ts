import { COMMON_CODES, DOMAINS } from '../tables/status-codes';
import { element, leaf, type XmlElement } from '../../../xml';

export interface Code {
  readonly domain: number;
  readonly code: number;
  readonly name: string;
}

const PRINT_CONTROL = 102;

export const ALL_CODES: readonly Code[] = [
  ...Object.entries(DOMAINS).flatMap(([domain, { codes }]) =>
    Object.entries(codes).map(([code, name]) => ({ domain: Number(domain), code: Number(code), name })),
  ),
  ...Object.entries(COMMON_CODES).map(([code, name]) => ({
    domain: PRINT_CONTROL,
    code: Number(code),
    name,
  })),
];

const BY_NAME = new Map(ALL_CODES.map((code) => [code.name, code]));

export function codeNamed(name: string): Code {
  const code = BY_NAME.get(name);
  if (!code) throw new Error(`the manual has no status code ${name}`);
  return code;
}

export function statusElement({ domain, code, name }: Code): XmlElement {
  const message = name.toLowerCase().replaceAll('_', ' ');
  return element('Status', {}, [leaf('Domain', domain), leaf('Code', code), leaf('Message', message)]);
}

/** Ends a command with one of the manual's codes. */
export class Refusal extends Error {
  readonly status: Code;

  constructor(name: string) {
    super(name);
    this.status = codeNamed(name);
  }
}
