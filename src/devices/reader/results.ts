/** The codes in a result's frame. */
import { isUtf8 } from 'node:buffer';
import { GS } from '../../gs1';
import { checkDigit } from '../../text/check-digit';
import { type Grade, markRepeated, MAX_CODES_IN_READ, readGrade, splitIdentifier } from '../../text/scan';
import { decodeBytes } from '../../xml';
import type { Format, Layout } from './tables/format';

export interface Read {
  readonly code: string;
  /** The identifier, such as `]d2`. */
  readonly symbology?: string;
  readonly grade?: Grade;
  /** The layout's other fields. */
  readonly fields?: Readonly<Record<string, string>>;
  /** The code, where it is no UTF-8 and was taken as Latin-1. */
  readonly bytes?: Buffer;
  /** This frame has had the same symbol before. */
  readonly again?: true;
}

export interface NoRead {
  readonly code: null;
  readonly noRead: true;
  /** Present unless the reader itself has said so. */
  readonly reason?: string;
}

export type Result = Read | NoRead;

export const NO_READ: NoRead = { code: null, noRead: true };

/** Whoever gets a result is free to change it. */
export function copyOf(result: Result): Result {
  if (result.code === null) return { ...result };
  const { fields, bytes } = result;
  return { ...result, ...(fields && { fields: { ...fields } }), ...(bytes && { bytes: Buffer.from(bytes) }) };
}

/** GS1's character set 82. */
const LEGAL_IN_SERIALS = /^[!"%-?A-Z_a-z]+$/;
/** A GTIN or an SSCC, perhaps in brackets or behind a stray FNC1. */
const GS1_KEY = /^[\x1d\xe8]?(?:\(?01\)?(\d{14})|\(?00\)?(\d{18}))/;
const UNGRADED = /^-*$/;

/** The fields before the code are cut from the left and those behind it from the right, so a code may hold anything. */
function cutFields(bytes: string, { names, texts }: Layout): Map<string, string> | undefined {
  const [first = '', last = ''] = [texts[0], texts.at(-1)];
  if (bytes.length < first.length + last.length || !bytes.startsWith(first) || !bytes.endsWith(last))
    return undefined;
  let rest = bytes.slice(first.length, bytes.length - last.length);
  const fields = new Map<string, string>();
  const codeAt = names.indexOf('code');
  for (const [at, name] of names.slice(0, codeAt).entries()) {
    const text = texts[at + 1] ?? '';
    const cut = rest.indexOf(text);
    if (cut < 0) return undefined;
    fields.set(name, rest.slice(0, cut));
    rest = rest.slice(cut + text.length);
  }
  for (let at = names.length - 1; at > codeAt; at--) {
    const text = texts[at] ?? '';
    const cut = rest.lastIndexOf(text);
    if (cut < 0) return undefined;
    fields.set(names[at] ?? '', rest.slice(cut + text.length));
    rest = rest.slice(0, cut);
  }
  const grade = fields.get('grade') ?? '';
  return UNGRADED.test(grade) || readGrade(grade) !== undefined ? fields.set('code', rest) : undefined;
}

const codeIn = (bytes: string, { layout }: Format): string => cutFields(bytes, layout)?.get('code') ?? bytes;

function isNoRead(bytes: string, format: Format): boolean {
  const noRead = format.noRead.toLowerCase();
  // Keyence appends its optional fields to a no-read too.
  const bare = format.preset === 'keyence' ? bytes.replace(/::.*/s, '') : bytes;
  return [bare, codeIn(bytes, format)].some((text) => text !== '' && text.toLowerCase() === noRead);
}

function beginsCode(bytes: string, { layout: { names, texts }, gs }: Format): boolean {
  const leading = texts.slice(0, names.indexOf('code') + 1);
  const code = leading.reduce(
    (rest, text) => (rest.includes(text) ? rest.slice(rest.indexOf(text) + text.length) : ''),
    bytes,
  );
  if (splitIdentifier(code).symbology !== undefined || /^https?:\/\//i.test(code)) return true;
  const bare = gs !== '' && code.startsWith(gs) ? code.slice(gs.length) : code;
  const key = GS1_KEY.exec(bare)?.slice(1).join('');
  return key !== undefined && checkDigit(key.slice(0, -1)) === key.at(-1);
}

/** A separator that a serial may hold splits a GS1 code, or one with an identifier, only ahead of the next such code. */
function splitCodes(bytes: string, format: Format): string[] {
  const { separator } = format;
  if (separator === '') return [bytes];
  const isAmbiguous = LEGAL_IN_SERIALS.test(separator);
  const pieces: { text: string; isOpen: boolean }[] = [];
  for (const text of bytes.split(separator)) {
    // The frame is refused anyway.
    if (pieces.length > MAX_CODES_IN_READ + 1) break;
    const last = pieces.at(-1);
    const isFailure = isNoRead(text, format);
    const begins = beginsCode(text, format);
    if (last?.isOpen && !isFailure && !begins) last.text += separator + text;
    else pieces.push({ text, isOpen: isAmbiguous && !isFailure && (format.isSeparatorAssumed || begins) });
  }
  // Some readers end each code with the separator.
  if (pieces.length > 1 && pieces.at(-1)?.text === '') pieces.pop();
  return pieces.map(({ text }) => text);
}

const decode = (bytes: string): string => decodeBytes(Buffer.from(bytes, 'latin1'));

/** A byte such as E8 is also a part of many UTF-8 characters, but never one by itself. */
function withGs(code: string, gs: string): Buffer {
  const bytes = Buffer.from(code, 'latin1');
  const isAbsent = gs === '' || (/^[\x80-\xff]$/.test(gs) && isUtf8(bytes));
  return isAbsent ? bytes : Buffer.from(code.replaceAll(gs, GS), 'latin1');
}

function toResult(piece: string, format: Format, onMisfit: () => void): Result {
  if (isNoRead(piece, format)) return NO_READ;
  const cut = cutFields(piece, format.layout);
  if (!cut) onMisfit();
  const { code: field = piece, grade: gradeText = '', ...others } = Object.fromEntries(cut ?? []);
  const { code, symbology } = splitIdentifier(field);
  if (code === '') return NO_READ;
  const bytes = withGs(code, format.gs);
  const grade = readGrade(gradeText);
  const fields = Object.entries(others).map(([name, value]): [string, string] => [name, decode(value)]);
  return {
    code: decodeBytes(bytes),
    ...(symbology && { symbology }),
    ...(grade !== undefined && { grade }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    ...(!isUtf8(bytes) && { bytes }),
  };
}

/** A piece that does not fit the layout is passed on whole, as its code. */
export function readResults(bytes: string, format: Format): { results: Result[]; fits: boolean } {
  let fits = true;
  const results = splitCodes(bytes, format).map((piece) => toResult(piece, format, () => (fits = false)));
  return { results: results.length > 1 ? markRepeated(results) : results, fits };
}
