/** What a PGL element makes of its data, and the data that reads or scans as the values. */
import { quote } from '../../errors';
import { GS, joinRaw } from '../../gs1';
import { asciiOnly, type CodePage, encodeIn, singleByte, UTF_8 } from '../code-pages';
import { surelyFits } from '../data-matrix';
import type { Encoded } from '../model';
import {
  checkAlphabet,
  checkEvenDigits,
  checkFits,
  checkLength,
  checkQrFits,
  forbid,
  forbidGs1,
  gs1Elements,
  hasGs1,
  isGiven,
  joined,
  joinedBytes,
  type Part,
  readable,
  refuse,
  refuseAll,
  withoutCheckDigit,
} from '../parts';
import { FNC1, interleaved, shortUpc, SYMBOLOGIES, withCheckDigit, withCode39Check } from '../symbologies';
import type { BarcodeElement, DataElement, TagElement, TextElement } from './elements';

/** Shift out: with the next character it stands for one of Code 128's functions. */
const SO = '\x0e';
const PGL_FNC1 = `${SO}!`;
const NUMERIC = /^(?:EAN|UPC|ITF14|MSI|POSTNET|PLANET|IND25|I25GERMAN)/;
const SSCC_DIGITS = 19;
/** Which set a printer starts with is its own setting. */
const USUAL_PAGE = singleByte('code page 437', 'cp437');

export function codePageOf(characterSet: string | undefined): CodePage {
  if (characterSet === undefined) return USUAL_PAGE;
  return /UTF-?8/i.test(characterSet)
    ? UTF_8
    : { ...asciiOnly(`ISET;${characterSet}`), decode: (bytes) => USUAL_PAGE.decode(bytes) };
}

const addsCheck = ({ type }: BarcodeElement): boolean => type.endsWith('CD');

function readCode128(data: string, { type }: BarcodeElement): Encoded {
  const plain = data.replace(/\x0e[^]?/g, (pair) => (pair === PGL_FNC1 ? FNC1 : ''));
  const content =
    type !== 'UCC-128' ? plain : FNC1 + (/^00\d{17}$/.test(plain) ? withCheckDigit(plain) : plain);
  const drawn = content.replaceAll('^', '^^').replaceAll(FNC1, '^FNC1');
  return { content, drawn, caption: content.replaceAll(FNC1, ''), options: { parsefnc: true } };
}

export function readBarcode(data: string, element: BarcodeElement): Encoded {
  const { symbology, options } = element;
  const { foreign, digits } = SYMBOLOGIES[symbology];
  if (symbology === 'code128') return readCode128(data, element);
  const illegal =
    symbology === 'other'
      ? undefined
      : foreign?.exec(symbology === 'codabar' ? data.replace(/^[A-D]|[A-D]$/g, '') : data)?.[0];
  if (illegal) return { content: '', fault: `it cannot hold ${quote(illegal)}` };
  if (symbology === 'upce') return { content: shortUpc(data.slice(1)) ?? '' };
  if (digits !== undefined)
    return data.length === digits
      ? { content: withCheckDigit(data) }
      : { content: '', fault: `PGL wants ${digits} digits, without the check digit` };
  if (symbology === 'code39') return { content: addsCheck(element) ? withCode39Check(data) : data };
  if (symbology === 'code93') return { content: data, options: { includecheck: true } };
  return symbology === 'itf' ? interleaved(data, addsCheck(element)) : { content: data, options };
}

function writeGs1(parts: readonly Part[], { type }: BarcodeElement): string {
  const raw = joinRaw(gs1Elements(parts, (own) => /^(?:\x0e[!&'])*$/.test(own)));
  checkLength('code128', parts, raw);
  // Whether the printer still changes subsets by itself after a function is not known, so none must be needed.
  if (type === 'C128B') return PGL_FNC1 + raw.replaceAll(GS, PGL_FNC1);
  if (type === 'C128C' && /^(?:\d\d|\x1d)+$/.test(raw)) return PGL_FNC1 + raw.replaceAll(GS, PGL_FNC1);
  if (type === 'UCC-128' && /^00\d{18}$/.test(raw)) return raw.slice(0, -1);
  if (type === 'UCC-128' && !raw.includes(GS) && !raw.startsWith('00')) return raw;
  throw refuseAll(parts, `cannot be written as ${type}. Use C128B in the template`);
}

function writeBarcode(parts: readonly Part[], element: BarcodeElement): string {
  const { symbology, type, options } = element;
  const { name, digits } = SYMBOLOGIES[symbology];
  if (symbology === 'code128' && hasGs1(parts)) return writeGs1(parts, element);
  forbidGs1(parts, `PGL's ${type}`, 'Use C128B, or ZPL for a Data Matrix');
  const data = joinedBytes(parts);
  checkLength(symbology === 'other' ? 'qr' : symbology, parts, data.replace(/\x0e[^]?/g, ''));
  if (symbology === 'other' && NUMERIC.test(type)) forbid(parts, /\D/u, `since ${type} holds only digits`);
  if (symbology === 'other') return data;
  if (symbology === 'codabar') forbid(parts, /[^-\dA-D$:/.+]/u, 'which Codabar cannot hold');
  else checkAlphabet(symbology, parts);
  if (parts.some((part, at) => !isGiven(part) && part.bytes.endsWith(SO) && at < parts.length - 1))
    throw refuseAll(parts, 'would be read as a function of Code 128');
  if (digits !== undefined) return withoutCheckDigit(name, digits, parts, data);
  if (type === 'UCC-128' && /^00\d{0,18}$/.test(data))
    return withoutCheckDigit('an SSCC with its 00', SSCC_DIGITS, parts, data);
  if (symbology === 'upce') {
    const long = withoutCheckDigit(name, 11, parts, data);
    if (!long.startsWith('0') || !shortUpc(long.slice(1)))
      throw refuseAll(parts, 'must have the zeros that UPC-E leaves out');
    return long;
  }
  if (symbology === 'itf') checkEvenDigits(parts, data.length, addsCheck(element));
  else if (symbology === 'qr') checkQrFits(parts, data, 'L');
  else if (isSlow(element) && !(symbology === 'datamatrix' && surelyFits({ content: data, options })))
    checkFits(symbology, parts, { content: data, options });
  return data;
}

export const isSlow = (element: DataElement): boolean =>
  element.kind === 'barcode' && ['datamatrix', 'pdf417', 'aztec'].includes(element.symbology);

function writeText(parts: readonly Part[], { characterSet }: TextElement): string {
  const page = characterSet === undefined ? UTF_8 : codePageOf(characterSet);
  const texts = parts.map((part) => {
    if (!isGiven(part)) return part.bytes;
    const bytes = encodeIn(page, readable(part));
    if (typeof bytes === 'string') return bytes;
    throw refuse(
      part,
      `has ${quote(bytes.lacking)}, which the template's ${page.name} may lack. Use ISET;'UTF8' there`,
    );
  });
  return texts.join('');
}

function writeTag(parts: readonly Part[], { format, bits }: TagElement): string {
  forbidGs1(parts, 'an RFID tag', 'Give the EPC in hexadecimal');
  if (format !== 'H') {
    const data = joinedBytes(parts);
    if (format !== 'S')
      forbid(parts, format === 'B' ? /[^01]/u : /\D/u, `since the tag is written in format ${format}`);
    const needed =
      format === 'S'
        ? 8 * data.length
        : format === 'B'
          ? data.length
          : /^\d{1,200}$/.test(data)
            ? BigInt(data).toString(2).length
            : Infinity;
    if (data === '' || needed > bits) throw refuseAll(parts, `must fit the tag's ${bits} bits`);
    return data;
  }
  forbid(parts, /[^\dA-F]/iu, 'since the tag is written in hexadecimal');
  const digits = joined(parts);
  if (digits === '' || digits.length > Math.ceil(bits / 4))
    throw refuseAll(parts, `must have 1 to ${Math.ceil(bits / 4)} digits for its ${bits} bits`);
  return digits;
}

/** Throws `INVALID_INPUT`. */
export function writeData(parts: readonly Part[], element: DataElement): string {
  const bytes =
    element.kind === 'text'
      ? writeText(parts, element)
      : element.kind === 'tag'
        ? writeTag(parts, element)
        : writeBarcode(parts, element);
  const { name = '', maxLength = Infinity } = element.dynamic ?? {};
  const length = element.kind === 'text' ? Array.from(UTF_8.decode(bytes)).length : bytes.length;
  // Spaces at the end of a text show nothing.
  const excess = length - maxLength;
  if (excess > 0 && element.kind === 'text' && /^ +$/.test(bytes.slice(-excess)))
    return bytes.slice(0, -excess);
  if (excess > 0)
    throw refuseAll(parts, `is longer than the ${maxLength} characters that the form gives ${name}`);
  return bytes;
}
