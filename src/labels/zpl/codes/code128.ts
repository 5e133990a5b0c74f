/** `^BC`, in its four modes. */
import { fixedLengthOf, GS, joinRaw, needsSeparator } from '../../../gs1';
import { checkDigit } from '../../../text/check-digit';
import type { Encoded } from '../../model';
import {
  checkAlphabet,
  checkLength,
  gs1Elements,
  hasGs1,
  isGiven,
  joined,
  type Part,
  refuseAll,
  withoutCheckDigit,
} from '../../parts';
import { FNC1, scanned, withCheckDigit } from '../../symbologies';
import { letterOf } from '../commands';
import { bytesIn, chunksOf, type Code, type Dialect, type Written } from './dialect';
import { CHECKED_AI, withoutStart, writeGs1Mode } from './gs1-mode';
import { escapeSubsetB, GAP, readSubsets, writeSubsets } from './subsets';

const MODE = 5;
const CASE_DIGITS = 19;

const modeOf = ({ parameters }: Code): string => letterOf(parameters[MODE]);
const isOnlyInvocations = (own: string): boolean => /^(?:>[5-9:;])*$/.test(own);

function symbolOf(data: string, caption?: string, fault?: string): Encoded {
  const { content, codewords, isLossy } = readSubsets(data);
  return {
    content: content.replaceAll(FNC1, '') === '' ? '' : content,
    caption: caption ?? content.replaceAll(FNC1, ''),
    drawn: codewords.map((word) => `^${String(word).padStart(3, '0')}`).join(''),
    options: { raw: true },
    fault: fault ?? (isLossy ? 'its subset cannot hold all of the data, and the rest is dropped' : undefined),
  };
}

function pack(content: string, caption?: string, fault?: string): Encoded {
  const ascii = content.replace(/[\x80-\xff]/g, '');
  return symbolOf(
    writeSubsets(ascii, true),
    caption,
    fault ?? (ascii === content ? undefined : 'all but ASCII is dropped'),
  );
}

/** The printer takes out brackets and spaces, and replaces the check digit of a leading SSCC or GTIN. */
function readGs1Mode(data: string): Encoded {
  const text = withoutStart(data);
  const raw = text.replace(/>[08]|[() ]/g, (sign) => (sign === '>8' ? FNC1 : sign === '>0' ? '>' : ''));
  const length = 2 + (fixedLengthOf(raw.slice(0, 2)) ?? 0);
  const key = CHECKED_AI.test(raw) ? raw.slice(2, length) : undefined;
  const caption = text.replace(/>[08]/g, (sign) => (sign === '>0' ? '>' : ''));
  if (key === undefined) return pack(FNC1 + raw, caption);
  if (key.length < length - 2 || /\D/.test(key))
    return pack(FNC1 + raw, caption, `(${raw.slice(0, 2)}) needs ${length - 2} digits`);
  return pack(FNC1 + raw.slice(0, 2) + withCheckDigit(key.slice(0, -1)) + raw.slice(length), caption);
}

function read(data: string, code: Code): Encoded {
  const mode = modeOf(code);
  if (mode === 'D') return readGs1Mode(data);
  if (mode === 'U') {
    const digits = data.replace(/\D/g, '');
    const fault =
      digits.length < CASE_DIGITS ? `mode U fills it up to ${CASE_DIGITS} digits with zeros` : undefined;
    return pack(
      FNC1 + withCheckDigit(digits.slice(0, CASE_DIGITS).padEnd(CASE_DIGITS, '0')),
      undefined,
      fault,
    );
  }
  const symbol = mode === 'A' ? pack(data) : symbolOf(data);
  if (!code.addsCheck) return symbol;
  const { content } = mode === 'A' ? symbol : readSubsets(data + GAP);
  const whole = content.replace(GAP, '');
  return /^\d+$/.test(scanned(whole)) ? pack(whole + checkDigit(scanned(whole))) : symbol;
}

/** Each codeword is drawn as `^NNN`. The check character and the stop come on top. */
const widthOf = ({ drawn = '' }: Encoded): number => (drawn.length / 4 + 1) * 11 + 13;

function inModeN(content: string, code: Code, room: number): Written {
  const plain = writeSubsets(content);
  return {
    chunks: [widthOf(symbolOf(plain)) <= room ? plain : writeSubsets(content, true)],
    parameter: /[ADU]/.test(modeOf(code)) ? [MODE, 'N'] : undefined,
  };
}

function writeGs1(parts: readonly Part[], code: Code, room: number): Written {
  const elements = gs1Elements(parts, isOnlyInvocations);
  const raw = joinRaw(elements);
  const mode = modeOf(code);
  checkLength('code128', parts, raw);
  if (mode === 'U' || (code.addsCheck && mode !== 'D')) {
    if (!/^0[0-2]\d+$/.test(raw) || elements.length > 1 || (mode === 'U' && !raw.startsWith('00')))
      throw refuseAll(parts, 'must be an SSCC alone, since the template has the printer add a check digit');
    const digits = raw.slice(0, -1);
    return mode === 'U'
      ? { chunks: [digits] }
      : { chunks: [`>;>8${digits}`], parameter: mode === 'A' ? [MODE, 'N'] : undefined };
  }
  // Mode D would take a value's own brackets out of the barcode.
  if (!/[AD]/.test(mode) || /[()>]/.test(raw)) return inModeN(FNC1 + raw.replaceAll(GS, FNC1), code, room);
  return {
    chunks: elements.map(({ ai, value }, at) => `(${ai})${value}${needsSeparator(elements, at) ? '>8' : ''}`),
    parameter: mode === 'A' ? [MODE, 'D'] : undefined,
  };
}

function writeChosenSubsets(parts: readonly Part[], code: Code, room: number): Written {
  const own = readSubsets(parts.map((part) => (isGiven(part) ? GAP : part.bytes)).join('')).content;
  const values = parts
    .filter(isGiven)
    .map(({ value }) => (own.startsWith(FNC1) ? value.replaceAll(GS, FNC1) : value));
  const meant = own.replaceAll(GAP, () => values.shift() ?? '');
  checkLength('code128', parts, meant.replaceAll(FNC1, ''));
  const chunks = chunksOf(parts, escapeSubsetB);
  if (!code.addsCheck || !/^\d+$/.test(scanned(meant)))
    return readSubsets(bytesIn(chunks)).content === meant ? { chunks } : inModeN(meant, code, room);
  // The printer's check digit would come on top of a whole SSCC's or GTIN's own.
  const [, ai = '', key = ''] = /^\u0100(0[0-2])(\d+)$/.exec(meant) ?? [];
  const length = fixedLengthOf(ai);
  if (length !== undefined && key.length <= length)
    return { chunks: [`>;>8${ai}${withoutCheckDigit(`(${ai})`, length - 1, parts, key)}`] };
  return read(bytesIn(chunks), code).content.slice(0, -1) === meant ? { chunks } : inModeN(meant, code, room);
}

function write(parts: readonly Part[], code: Code, room: number): Written {
  if (hasGs1(parts)) return writeGs1(parts, code, room);
  checkAlphabet('code128', parts);
  const mode = modeOf(code);
  if (mode === 'D') return writeGs1Mode(parts);
  if (mode === 'U') return { chunks: [withoutCheckDigit('mode U', CASE_DIGITS, parts, joined(parts))] };
  if (mode !== 'A') return writeChosenSubsets(parts, code, room);
  checkLength('code128', parts, joined(parts));
  // The guide does not say whether this mode reads invocation codes.
  const isDoubtful = parts.some((part) => isGiven(part) && part.value.includes('>'));
  return isDoubtful ? inModeN(joined(parts), code, room) : { chunks: chunksOf(parts, (value) => value) };
}

export const code128: Dialect = { read, write, widthOf };
