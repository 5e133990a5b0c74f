/** What each symbology is called and can hold, in any label language. */
import { GS } from '../gs1';
import { checkDigit } from '../text/check-digit';

/** Beyond the bytes, so that no value can spell it. */
export const FNC1 = '\u0100';

export interface Rules {
  /** As a Printronix verifier names it, where the manual shows that. */
  readonly name: string;
  /** bwip-js's name. Without one it is not drawn. */
  readonly bcid?: string;
  /** Matches a character that it cannot hold. */
  readonly foreign?: RegExp;
  readonly alphabet?: string;
  /** The number of digits, without the check digit that the printer adds. */
  readonly digits?: number;
  readonly isMatrix?: boolean;
}

const DIGITS = { foreign: /\D/u, alphabet: 'digits' };
const ASCII = { foreign: /[^\0-\x7f]/u, alphabet: 'ASCII characters' };
const PRINTABLE = { foreign: /[^ -~]/u, alphabet: 'printable ASCII characters' };
const CODE_39 = { foreign: /[^-\dA-Z .$/+%]/u, alphabet: 'capitals, digits, spaces and - . $ / + %' };
const GTIN = { ...DIGITS, digits: 13 };

const TABLE = {
  code128: { name: 'Code 128', bcid: 'code128', ...ASCII },
  code39: { name: 'Code 39', bcid: 'code39', ...CODE_39 },
  code93: { name: 'Code 93', bcid: 'code93ext', ...ASCII },
  code11: { name: 'Code 11', bcid: 'code11', foreign: /[^-\d]/u, alphabet: 'digits and -' },
  codabar: {
    name: 'Codabar',
    bcid: 'rationalizedCodabar',
    foreign: /[^-\d$:/.+]/u,
    alphabet: 'digits and - $ : / . +',
  },
  itf: { name: 'Interleaved 2 of 5', bcid: 'interleaved2of5', ...DIGITS },
  industrial: { name: 'Industrial 2 of 5', bcid: 'industrial2of5', ...DIGITS },
  standard: { name: 'Standard 2 of 5', bcid: 'iata2of5', ...DIGITS },
  msi: { name: 'MSI', ...DIGITS },
  plessey: { name: 'Plessey', foreign: /[^\dA-F]/u, alphabet: 'digits and A to F' },
  postal: { name: 'Postal code', ...DIGITS },
  addOn: { name: 'UPC/EAN add-on', ...DIGITS },
  ean13: { name: 'EAN 13', bcid: 'ean13', ...DIGITS, digits: 12 },
  ean8: { name: 'EAN 8', bcid: 'ean8', ...DIGITS, digits: 7 },
  upca: { name: 'UPC-A', bcid: 'upca', ...DIGITS, digits: 11 },
  upce: { name: 'UPC-E', bcid: 'upce', ...DIGITS },
  databar: { name: 'GS1 DataBar', bcid: 'databaromni', ...GTIN },
  databarStacked: { name: 'GS1 DataBar Stacked', bcid: 'databarstacked', ...GTIN, isMatrix: true },
  databarStackedOmni: { name: 'GS1 DataBar Stacked', bcid: 'databarstackedomni', ...GTIN, isMatrix: true },
  databarLimited: { name: 'GS1 DataBar Limited', bcid: 'databarlimited', ...GTIN },
  other: { name: 'Barcode', ...PRINTABLE },
  qr: { name: 'QR', bcid: 'qrcode', isMatrix: true },
  datamatrix: { name: 'Data Matrix', bcid: 'datamatrix', isMatrix: true },
  pdf417: { name: 'PDF 417', bcid: 'pdf417', isMatrix: true },
  micropdf417: { name: 'MicroPDF417', bcid: 'micropdf417', isMatrix: true },
  aztec: { name: 'Aztec', bcid: 'azteccode', isMatrix: true },
  maxicode: { name: 'MaxiCode', bcid: 'maxicode', isMatrix: true },
} satisfies Record<string, Rules>;

export type Symbology = keyof typeof TABLE;
export const SYMBOLOGIES: Readonly<Record<Symbology, Rules>> = TABLE;

/** The bytes that a scanner sends: nothing for the FNC1 that marks GS1 data, and GS for the others. */
export function scanned(content: string): string {
  return content.replace(/^\u0100/, '').replaceAll(FNC1, GS);
}

export const withCheckDigit = (digits: string): string => digits + checkDigit(digits);

/** Interleaved 2 of 5 holds digits only in pairs. */
export function interleaved(digits: string, addsCheck: boolean): { content: string; fault?: string } {
  const content = addsCheck ? withCheckDigit(digits) : digits;
  return content.length % 2 === 0 ? { content } : { content: `0${content}`, fault: 'it gets a leading zero' };
}

export function withCode39Check(text: string): string {
  const characters = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%';
  const sum = Array.from(text).reduce((total, character) => total + characters.indexOf(character), 0);
  return text + characters.charAt(sum % characters.length);
}

/** The eight digits of UPC-E for a manufacturer's and a product's five each, if they have the zeros for it. */
export function shortUpc(tenDigits: string): string | undefined {
  const forms: readonly (readonly [RegExp, string])[] = [
    [/^(\d\d)([0-2])0000(\d{3})$/, '$1$3$2'],
    [/^(\d{3})00000(\d\d)$/, '$1$023'],
    [/^(\d{4})00000(\d)$/, '$1$024'],
    [/^(\d{5})0000([5-9])$/, '$1$2'],
  ];
  const form = forms.find(([pattern]) => pattern.test(tenDigits));
  return form && `0${tenDigits.replace(...form)}${checkDigit(tenDigits)}`;
}

/** By the level of error correction: digits, capitals, and bytes. */
const QR_CAPACITY: Readonly<Record<string, readonly [number, number, number]>> = {
  L: [7089, 4296, 2953],
  M: [5596, 3391, 2331],
  Q: [3993, 2420, 1663],
  H: [3057, 1852, 1273],
};
export const QR_ALPHANUMERIC = /^[-\dA-Z $%*+./:]*$/;

export function qrCapacity(bytes: string, level: string): number {
  const [digits = 0, capitals = 0, others = 0] = QR_CAPACITY[level] ?? [];
  return /^\d*$/.test(bytes) ? digits : QR_ALPHANUMERIC.test(bytes) ? capitals : others;
}

/** At most this share of a QR code's codewords is data, in any version. */
const QR_DATA_SHARE: Readonly<Record<string, number>> = { L: 0.81, M: 0.65, Q: 0.51, H: 0.38 };

/** In modules, without encoding it: a printer's symbol is never smaller. */
export function leastQrWidth(bytes: string, level: string): number {
  const digits = bytes.length - bytes.replace(/\d/g, '').length;
  const others = bytes.replace(/[-\dA-Z $%*+./:]/g, '').length;
  const bits = (digits * 10) / 3 + (bytes.length - digits - others) * 5.5 + others * 8;
  let version = 1;
  while (version < 40 && ((16 * version + 128) * version + 64) * (QR_DATA_SHARE[level] ?? 1) < bits)
    version++;
  return 17 + 4 * version;
}
