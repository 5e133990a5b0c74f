/** The rules and widths of the linear symbologies. Data is bytes, one character each. */
import { checkDigit } from '../../../text/check-digit';
import { toCode128 } from './code-data';
import { GS } from '../../../gs1';

/** The width in dots, or the rule that the data breaks. */
export type Measure = number | string;

/** A wide element's dots, by the narrow one's, in the symbologies that have two widths. */
const WIDE_DOTS = [0, 0, 5, 8, 10, 13, 16];

function retail(data: string, digits: number, modules: number): Measure {
  if (!/^\d+$/.test(data) || (data.length !== digits && data.length !== digits + 1)) {
    return `must have ${digits} digits, or ${digits + 1} with the check digit`;
  }
  const expected = checkDigit(data.slice(0, digits));
  return data.length > digits && !data.endsWith(expected)
    ? `has a wrong check digit: it must be ${expected}`
    : modules;
}

function upcE(data: string): Measure {
  const modules = retail(data, 11, 51);
  const isShortenable = /^0(\d\d[0-2]0{4}\d{3}|\d{3}0{5}\d\d|\d{4}0{5}\d|\d{5}0{4}[5-9])/.test(data);
  return typeof modules === 'string' || isShortenable
    ? modules
    : 'must be a UPC-A number that starts with 0 and has a short form';
}

function code128(data: string): Measure {
  if (!/^\{[ABC]./s.test(data)) return 'must begin with {A, {B or {C, followed by data';
  let [set, shifted, symbols] = ['', false, 0];
  for (const [piece] of data.matchAll(/\{?[^]/g)) {
    symbols++;
    if (/^\{[ABC]$/.test(piece)) set = piece.charAt(1);
    else if (piece === '{S' && set !== 'C') shifted = true;
    else if (piece === '{1' || (/^\{[2-4]$/.test(piece) && set !== 'C')) continue;
    else if (piece.startsWith('{') && piece !== '{{')
      return 'has a { that begins no code; write {{ for a brace';
    else {
      const byte = piece.charCodeAt(0);
      const fits =
        set === 'C' ? byte <= 99 : (set === 'A') !== shifted ? byte < 96 : byte >= 32 && byte < 128;
      if (!fits)
        return byte > 127
          ? 'must be ASCII; use a QR code for other text'
          : `has a character that set ${set} lacks`;
      shifted = false;
    }
  }
  return 11 * (symbols + 1) + 13;
}

/** What a GS1 code holds: no parentheses, and GS for FNC1. Nothing if an escape is unknown. */
export function toElementString(data: string): string | undefined {
  if (data.replace(/\{[13(){*]/g, '').includes('{')) return undefined;
  return data.replace(/\{(.)|\(|\) ?/g, (_, escaped = '') =>
    /\d/.test(String(escaped)) ? GS : String(escaped),
  );
}

function gs1128(data: string): Measure {
  const elements = toElementString(data)?.replaceAll('*', '0');
  if (!elements || !/^\d\d/.test(elements)) return 'must begin with an application identifier, such as (01)';
  // FNC1 is one symbol in every set, as a pair of digits is in set C.
  return code128(
    toCode128(`00${elements.replace(/(?<=\d\d)\x1d(?=\d\d)/g, '00').replaceAll(GS, ' ')}`, true),
  );
}

function code93(data: string): Measure {
  if (/[^\x00-\x7f]/.test(data)) return 'must be ASCII';
  return 9 * (data.length + data.replace(/[\dA-Z \-.$/+%]/g, '').length + 4) + 1;
}

function databar(data: string, modules: number): Measure {
  return /^\d{13}$/.test(data) ? modules : 'must be a GTIN: 13 digits, without the check digit';
}

function modulesOf(type: string, data: string): Measure | undefined {
  if (type === 'upc_a') return retail(data, 11, 95);
  if (type === 'upc_e') return upcE(data);
  if (type === 'ean13' || type === 'jan13') return retail(data, 12, 95);
  if (type === 'ean8' || type === 'jan8') return retail(data, 7, 67);
  if (type === 'code93') return code93(data);
  if (type === 'code128') return code128(data);
  // A byte above 127 takes a symbol more.
  if (type === 'code128_auto') return code128(toCode128(data.replace(/[\x80-\xff]/g, 'xx'), true));
  if (type === 'gs1_128') return gs1128(data);
  if (type === 'gs1_databar_omnidirectional' || type === 'gs1_databar_truncated') return databar(data, 96);
  if (type === 'gs1_databar_limited')
    return /^[01]/.test(data) ? databar(data, 79) : 'must begin with 0 or 1';
  if (type === 'gs1_databar_stacked' || type === 'gs1_databar_stacked_omnidirectional')
    return databar(data, 50);
  return undefined;
}

/** Nothing for a type whose size only an encoder can tell. */
export function measureBars(type: string, data: string, narrow: number): Measure | undefined {
  const wide = WIDE_DOTS[narrow] ?? 3 * narrow;
  if (type === 'code39') {
    const body = /^\*?([\dA-Z $%+\-./]+)\*?$/.exec(data)?.[1];
    return body
      ? (body.length + 2) * (7 * narrow + 3 * wide) - narrow
      : 'takes only 0-9, A-Z, space and $ % + - . /';
  }
  if (type === 'itf') {
    const isValid = /^\d+$/.test(data) && data.length % 2 === 0;
    return isValid
      ? data.length * (3 * narrow + 2 * wide) + 6 * narrow + wide
      : 'must be an even number of digits';
  }
  if (type === 'codabar') {
    if (!/^[A-Da-d][\d$+\-./:]+[A-Da-d]$/.test(data))
      return 'must be 0-9 or $ + - . / : between two of the letters A-D';
    const wides = 2 * data.length + data.replace(/[\d$-]/g, '').length;
    return (8 * data.length - 1 - wides) * narrow + wides * wide;
  }
  const modules = modulesOf(type, data);
  return typeof modules === 'number' ? modules * narrow : modules;
}
