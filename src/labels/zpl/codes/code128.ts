/** `^BC`, in its four modes. */
import { fixedLengthOf, GS, joinRaw, splitElements } from '../../../gs1';
import { checkDigit } from '../../../text/check-digit';
import type { Encoded } from '../../model';
import {
  checkAlphabet,
  checkLength,
  forbid,
  gs1Elements,
  hasGs1,
  isGiven,
  joined,
  type Part,
  refuse,
  refuseAll,
  withoutCheckDigit,
} from '../../parts';
import { FNC1, scanned, withCheckDigit } from '../../symbologies';
import { letterOf } from '../commands';
import { bytesIn, chunksOf, type Code, type Dialect, type Written } from './dialect';
import { escapeSubsetB, GAP, readSubsets, writeSubsets } from './subsets';

const MODE = 5;
const CASE_DIGITS = 19;
/** The identifiers whose last digit mode D works out itself. */
const CHECKED_AI = /^0[0-2]/;

const modeOf = ({ parameters }: Code): string => letterOf(parameters[MODE]);
const withoutStart = (data: string): string => data.replace(/^>[9:;]/, '');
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
    writeSubsets(ascii),
    caption,
    fault ?? (ascii === content ? undefined : 'all but ASCII is dropped'),
  );
}

/** The printer takes out brackets and spaces, and replaces the check digit of a leading SSCC or GTIN. */
function readGs1Mode(data: string): Encoded {
  const text = withoutStart(data).replace(/^>8/, '');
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

function inModeN(content: string, code: Code): Written {
  return { chunks: [writeSubsets(content)], parameter: /[ADU]/.test(modeOf(code)) ? [MODE, 'N'] : undefined };
}

function writeGs1(parts: readonly Part[], code: Code): Written {
  const elements = gs1Elements(parts, isOnlyInvocations);
  const raw = joinRaw(elements);
  checkLength('code128', parts, raw);
  if (modeOf(code) === 'U' || (code.addsCheck && modeOf(code) !== 'D')) {
    if (!/^00\d{18}$/.test(raw))
      throw refuseAll(parts, 'must be an SSCC alone, since the template has the printer add a check digit');
    return modeOf(code) === 'U' ? { chunks: [raw.slice(0, -1)] } : inModeN(FNC1 + raw.slice(0, -1), code);
  }
  // Mode D would take a value's own brackets out of the barcode.
  if (modeOf(code) !== 'D' || /[()>]/.test(raw)) return inModeN(FNC1 + raw.replaceAll(GS, FNC1), code);
  const needsSeparator = (ai: string, at: number): boolean => at < elements.length - 1 && !fixedLengthOf(ai);
  return {
    chunks: elements.map(({ ai, value }, at) => `(${ai})${value}${needsSeparator(ai, at) ? '>8' : ''}`),
  };
}

/** The template may end an SSCC or a GTIN with any digit, which the printer replaces. */
function checkKey(parts: readonly Part[], text: string): void {
  const raw = text.replace(/[() ]/g, '');
  const ai = CHECKED_AI.exec(raw)?.[0];
  if (ai === undefined) return;
  const length = fixedLengthOf(ai) ?? 0;
  const key = raw.slice(2, 2 + length);
  if (key.length < length || /\D/.test(key)) throw refuseAll(parts, `must give (${ai}) its ${length} digits`);
  const origins = parts.map((part) => (isGiven(part) ? part.value.replace(/\d/g, GAP) : part.bytes)).join('');
  const isValues =
    withoutStart(origins)
      .replace(/^>8|[() ]/g, '')
      .charAt(1 + length) === GAP;
  if (isValues) withoutCheckDigit(`(${ai})`, length - 1, parts, key);
}

function writeGs1Mode(parts: readonly Part[]): Written {
  for (const part of parts.filter(isGiven)) {
    if (/[() ]/.test(part.value) && !/^[\d ]+$|^(?:\(\d{2,4}\)[^()]+)+$/.test(part.value))
      throw refuse(part, 'must not contain brackets or spaces, which mode D leaves out of the barcode');
  }
  forbid(parts, /[^ -~\x1d]/, 'which GS1-128 cannot hold');
  const data = bytesIn(chunksOf(parts, (value) => escapeSubsetB(value).replaceAll(GS, '>8')));
  const text = withoutStart(data).replace(/^>8/, '');
  checkLength('code128', parts, text);
  // The printer works out a check digit only where one holds its place.
  const [, ai = '', body = ''] = /^(0[0-2])(\d+)$/.exec(text.replace(/[() ]/g, '')) ?? [];
  if (body.length + 1 === fixedLengthOf(ai)) return { chunks: [data + checkDigit(body)] };
  checkKey(parts, text);
  if (!text.startsWith('(')) return { chunks: [data] };
  if (!splitElements(text.replaceAll(' ', '').replaceAll('>8', GS)))
    throw refuseAll(parts, 'must be GS1 data with fields of their right lengths');
  // Nor does it end a field of no fixed length.
  const separate = (field: string, its: string): string =>
    fixedLengthOf(its) || field.trimEnd().endsWith('>8') ? field : `${field}>8`;
  return { chunks: [data.replace(/\((\d{2,4})\)[^(]+(?=\(\d{2,4}\))/g, separate)] };
}

function writeChosenSubsets(parts: readonly Part[], code: Code): Written {
  const own = readSubsets(parts.map((part) => (isGiven(part) ? GAP : part.bytes)).join('')).content;
  const values = parts
    .filter(isGiven)
    .map(({ value }) => (own.startsWith(FNC1) ? value.replaceAll(GS, FNC1) : value));
  const meant = own.replaceAll(GAP, () => values.shift() ?? '');
  checkLength('code128', parts, meant.replaceAll(FNC1, ''));
  const chunks = chunksOf(parts, escapeSubsetB);
  return readSubsets(bytesIn(chunks)).content === meant ? { chunks } : inModeN(meant, code);
}

function write(parts: readonly Part[], code: Code): Written {
  if (hasGs1(parts)) return writeGs1(parts, code);
  checkAlphabet('code128', parts);
  const mode = modeOf(code);
  if (mode === 'D') return writeGs1Mode(parts);
  if (mode === 'U') return { chunks: [withoutCheckDigit('mode U', CASE_DIGITS, parts, joined(parts))] };
  if (mode !== 'A') return writeChosenSubsets(parts, code);
  checkLength('code128', parts, joined(parts));
  // The guide does not say whether this mode reads invocation codes.
  const isDoubtful = parts.some((part) => isGiven(part) && part.value.includes('>'));
  return isDoubtful ? inModeN(joined(parts), code) : { chunks: chunksOf(parts, (value) => value) };
}

/** Each codeword is drawn as `^NNN`. The check character and the stop come on top. */
export const code128: Dialect = {
  read,
  write,
  widthOf: ({ drawn = '' }) => (drawn.length / 4 + 1) * 11 + 13,
};
