import { isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';

/** By IANA's number. */
export const CHARSETS: Readonly<Record<number, string>> = {
  3: 'US-ASCII',
  4: 'ISO-8859-1',
  5: 'ISO-8859-2',
  8: 'ISO-8859-5',
  17: 'Shift_JIS',
  18: 'EUC-JP',
  36: 'KS_C_5601-1987',
  38: 'EUC-KR',
  106: 'UTF-8',
  111: 'ISO-8859-15',
  113: 'GBK',
  1000: 'ISO-10646-UCS-2',
  1001: 'ISO-10646-UCS-4',
  1013: 'UTF-16BE',
  1014: 'UTF-16LE',
  1015: 'UTF-16',
  1017: 'UTF-32',
  1018: 'UTF-32BE',
  1019: 'UTF-32LE',
  2004: 'hp-roman8',
  2005: 'Adobe-Standard-Encoding',
  2009: 'IBM850',
  2011: 'IBM437',
  2024: 'Windows-31J',
  2025: 'GB2312',
  2026: 'Big5',
  2109: 'windows-874',
  2250: 'windows-1250',
  2251: 'windows-1251',
  2252: 'windows-1252',
  2253: 'windows-1253',
  2254: 'windows-1254',
};

export type Decode = (bytes: Buffer) => string;

/** Printers declare one character set and send UTF-8, so valid UTF-8 wins over any narrow set. */
export function decoderFor(iconv: typeof Iconv, charset: number | undefined): Decode {
  const name = (CHARSETS[charset ?? 0] ?? '')
    .replace('ISO-10646-UCS-2', 'UTF-16')
    .replace('ISO-10646-UCS-4', 'UTF-32');
  return (bytes) => {
    if (/^UTF-(16|32)/.test(name))
      return iconv
        .decode(bytes, name, { defaultEncoding: name.startsWith('UTF-16') ? 'utf16be' : 'utf32be' })
        .split('\0', 1)
        .join()
        .trim();
    const used = bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
    const isDeclared = !/UTF-8|ASCII/.test(name) && iconv.encodingExists(name);
    return (isUtf8(used) ? used.toString() : iconv.decode(used, isDeclared ? name : 'latin1')).trim();
  };
}
