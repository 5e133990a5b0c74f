/** The linear codes that have no modes. */
import { quote } from '../../../errors';
import type { Encoded } from '../../model';
import {
  checkAlphabet,
  checkEvenDigits,
  checkLength,
  forbid,
  forbidGs1,
  isGiven,
  joined,
  type Part,
  refuseAll,
  withoutCheckDigit,
} from '../../parts';
import { interleaved, shortUpc, SYMBOLOGIES, withCheckDigit, withCode39Check } from '../../symbologies';
import { letterOf } from '../commands';
import { type Chunk, chunksOf, type Code, type Dialect } from './dialect';

/** What is left of the data in the symbology's alphabet. */
function keepAlphabet(data: string, { symbology }: Code): Encoded {
  const { foreign } = SYMBOLOGIES[symbology];
  const content = foreign ? data.replace(new RegExp(foreign, 'gu'), '') : data;
  return {
    content,
    fault: content === data ? undefined : `it cannot hold ${quote(foreign?.exec(data)?.[0] ?? '')}`,
  };
}

/** `adapt` checks the whole data, and may return other data for it. */
function dialectOf(
  read: Dialect['read'],
  adapt?: (parts: readonly Part[], content: string, code: Code) => Chunk[] | undefined,
): Dialect {
  return {
    read,
    write(parts, code) {
      forbidGs1(parts, SYMBOLOGIES[code.symbology].name);
      checkAlphabet(code.symbology, parts);
      const { content } = keepAlphabet(joined(parts), code);
      checkLength(code.symbology, parts, content);
      return { chunks: adapt?.(parts, content, code) ?? chunksOf(parts, (value) => value) };
    },
  };
}

export const plain = dialectOf(keepAlphabet);

export const code39: Dialect = {
  ...dialectOf((data, code) => {
    const kept = keepAlphabet(data.toUpperCase(), code);
    const content = code.addsCheck && kept.content !== '' ? withCode39Check(kept.content) : kept.content;
    const fault = kept.fault ?? (/[a-z]/.test(data) ? 'it holds only capitals' : undefined);
    return { content, caption: `*${content}*`, fault };
  }),
  widthOf: ({ content }, { ratio }) => (content.length + 2) * (7 + 3 * ratio) - 1,
};

export const code11 = dialectOf((data, code) => ({
  ...keepAlphabet(data, code),
  options: { includecheck: true },
}));

export const codabar = dialectOf((data, code) => {
  const [start = '', stop = ''] = [5, 6].map((at) => /[A-D]/.exec(letterOf(code.parameters[at]))?.[0] ?? 'A');
  const kept = keepAlphabet(data, code);
  return { ...kept, drawn: start + kept.content + stop };
});

export const itf: Dialect = {
  ...dialectOf(
    (data, code) => interleaved(keepAlphabet(data, code).content, code.addsCheck),
    (parts, digits, { addsCheck }) => {
      checkEvenDigits(parts, digits.length, addsCheck);
      return undefined;
    },
  ),
  widthOf: ({ content }, { ratio }) => content.length * (3 + 2 * ratio) + 6 + ratio,
};

/** The printer cuts or pads on the left, and replaces a check digit that is given. */
function fitDigits(data: string, count: number): { digits: string; fault?: string } {
  const given = data.replace(/\D/g, '0');
  const digits =
    given.length === count + 1 ? given.slice(0, count) : given.slice(-count).padStart(count, '0');
  const isKept = data === digits || data === withCheckDigit(digits);
  return { digits, fault: isKept ? undefined : `${quote(data)} becomes ${withCheckDigit(digits)}` };
}

function readFixed(data: string, { symbology }: Code): Encoded {
  const { digits, fault } = fitDigits(data, SYMBOLOGIES[symbology].digits ?? 0);
  return { content: withCheckDigit(digits), fault };
}

function writeFixed(parts: readonly Part[], digits: string, { symbology }: Code): Chunk[] {
  const { name, digits: count = 0 } = SYMBOLOGIES[symbology];
  const last = parts.at(-1);
  // The template may hold the check digit's place with a zero.
  const isHeld = digits.length === count + 1 && last !== undefined && !isGiven(last) && last.bytes === '0';
  return [withoutCheckDigit(name, count, parts, isHeld ? digits.slice(0, count) : digits)];
}

export const fixedDigits = dialectOf(readFixed, writeFixed);

export const upce = dialectOf(
  (data) => {
    const { digits, fault } = fitDigits(data, 10);
    const content = shortUpc(digits) ?? '';
    return { content, fault: content === '' ? 'its digits lack the zeros that UPC-E leaves out' : fault };
  },
  (parts, digits) => {
    const long =
      digits.length === 12 && digits.startsWith('0')
        ? withoutCheckDigit('UPC-E', 11, parts, digits).slice(1)
        : digits;
    if (shortUpc(long) !== undefined) return [long];
    throw refuseAll(
      parts,
      "must be a manufacturer's five digits and a product's five, with the zeros that UPC-E leaves out",
    );
  },
);

export const addOn = dialectOf(keepAlphabet, (parts, digits) => {
  if (digits.length !== 2 && digits.length !== 5)
    throw refuseAll(parts, 'must have 2 or 5 digits for an add-on');
  return undefined;
});

/** `^BR`: a bar ends the linear code's data, and a composite code's follows. */
export const dataBar: Dialect = {
  read(data, code) {
    const [linear = ''] = data.split('|');
    if (SYMBOLOGIES[code.symbology].digits === undefined) return { content: linear };
    const encoded = readFixed(linear, code);
    if (!code.symbology.startsWith('databar')) return encoded;
    const gtin = `(01)${encoded.content}`;
    return { ...encoded, content: `01${encoded.content}`, drawn: gtin, caption: gtin };
  },
  write(parts, code) {
    forbidGs1(parts, '^BR');
    forbid(parts, '|', 'which begins the composite code');
    checkAlphabet('other', parts);
    const [linear = '', ...composite] = joined(parts).split('|');
    checkLength(code.symbology, parts, linear);
    if (SYMBOLOGIES[code.symbology].digits === undefined)
      return { chunks: chunksOf(parts, (value) => value) };
    if (code.symbology === 'databarLimited' && !/^[01]/.test(linear))
      throw refuseAll(parts, 'must begin with 0 or 1 for GS1 DataBar Limited');
    return { chunks: [...writeFixed(parts, linear, code), ...composite.map((text) => `|${text}`)] };
  },
};

/** Code 93's four shift characters, as ZPL spells them, each with the ASCII characters that A, B, C… then mean. */
const SHIFTED: Readonly<Record<string, string>> = {
  '&': String.fromCharCode(...Array.from({ length: 26 }, (_, at) => at + 1)),
  "'": '\x1b\x1c\x1d\x1e\x1f;<=>?[\\]^_{|}~\x7f\0@`',
  '(': '!"#$%&\'()*+,-./0123456789:',
  ')': 'abcdefghijklmnopqrstuvwxyz',
};
const LETTER_A = 65;

function shift(character: string): string {
  const [prefix = '', characters = ''] =
    Object.entries(SHIFTED).find(([, all]) => all.includes(character)) ?? [];
  return prefix + String.fromCharCode(LETTER_A + characters.indexOf(character));
}

export const code93 = dialectOf(
  (data, code) => {
    const unshift = (pair: string): string =>
      SHIFTED[pair.charAt(0)]?.charAt(pair.charCodeAt(1) - LETTER_A) ?? '';
    return { ...keepAlphabet(data.replace(/[&'()][A-Z]/g, unshift), code), options: { includecheck: true } };
  },
  (parts) => chunksOf(parts, (value) => value.replace(/[^-\dA-Z .$/+%]/g, shift)),
);
