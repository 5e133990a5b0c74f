/** The matrix codes that take their data nearly as it is. */
import { GS } from '../../../gs1';
import { utf8Bytes } from '../../bytes';
import type { Encoded } from '../../model';
import { checkFits, checkLength, forbid, forbidGs1, isGiven, refuseAll } from '../../parts';
import { SYMBOLOGIES } from '../../symbologies';
import { flagOf, numberOf } from '../commands';
import { bytesIn, chunksOf, type Code, type Dialect } from './dialect';

function dialectOf(read: Dialect['read'], escape = (bytes: string): string => bytes): Dialect {
  return {
    read,
    isSlow: true,
    write(parts, code) {
      forbidGs1(parts, SYMBOLOGIES[code.symbology].name);
      if (code.symbology === 'aztec' && flagOf(code.parameters[2], false))
        forbid(parts, '\\', 'which begins an ECI in this Aztec code');
      const chunks = chunksOf(parts, (value) => escape(utf8Bytes(value)));
      const encoded = read(bytesIn(chunks), code);
      if (encoded.fault) throw refuseAll(parts, encoded.fault);
      if (parts.some((part) => isGiven(part) && !encoded.content.includes(utf8Bytes(part.value))))
        throw refuseAll(parts, 'would be read as an escape sequence');
      checkLength(code.symbology, parts, encoded.content);
      checkFits(code.symbology, parts, encoded);
      return { chunks };
    },
  };
}

const unescape = (data: string): string =>
  data.replace(/\\[&\\]/g, (pair) => (pair === '\\&' ? '\r\n' : '\\'));
const doubleBackslashes = (bytes: string): string => bytes.replaceAll('\\', '\\\\');

function readPdf417(data: string, { parameters }: Code): Encoded {
  const [columns, rows] = [numberOf(parameters[3], 0, 0, 30), numberOf(parameters[4], 0, 0, 90)];
  const options = {
    eclevel: Math.round(numberOf(parameters[2], 0, 0, 8)),
    fixedeclevel: true,
    compact: flagOf(parameters[5], false),
    rowmult: 1,
    ...(columns > 0 && { columns }),
    ...(columns > 0 && rows >= 3 && { rows }),
  };
  return { content: unescape(data), options };
}

function readAztec(content: string, { parameters }: Code): Encoded {
  const size = numberOf(parameters[3], 0);
  if (size > 100 && size < 300)
    return { content, options: { format: size > 200 ? 'full' : 'compact', layers: size % 100, eclevel: 5 } };
  return { content, options: size > 0 && size < 100 ? { eclevel: Math.min(95, Math.max(5, size)) } : {} };
}

/** In modes 2 and 3 the data begins with the class of service, the country and the postcode. */
function readMaxiCode(content: string, { parameters }: Code): Encoded {
  const mode = numberOf(parameters[0], 2, 2, 6);
  if (mode > 3) return { content, options: { mode } };
  const [, service, country, postcode, header = '', rest] =
    (mode === 2
      ? /^(\d{3})(\d{3})(\d{9})(\[\)>\x1e01\x1d\d\d)?(.*)$/s
      : /^(\d{3})(\d{3})([\dA-Z ]{6})(\[\)>\x1e01\x1d\d\d)?(.*)$/s
    ).exec(content) ?? [];
  if (rest === undefined)
    return {
      content: '',
      fault: `must begin with the class of service, the country and the postcode for MaxiCode's mode ${mode}`,
    };
  return { content, drawn: header + [postcode, country, service, rest].join(GS), options: { mode } };
}

export const pdf417 = dialectOf(readPdf417, doubleBackslashes);
export const microPdf417 = dialectOf((content) => ({ content, options: { rowmult: 1 } }));
export const aztec = dialectOf(readAztec);
export const maxiCode = dialectOf(readMaxiCode);

/** `^FM` spreads the data over as many symbols as it needs, so it need not fit one. */
export function spread({ dialect, symbology }: Code): Dialect {
  return {
    read: (data, code) => dialect.read(data, code),
    write(parts) {
      forbidGs1(parts, SYMBOLOGIES[symbology].name);
      const chunks = chunksOf(parts, (value) =>
        dialect === pdf417 ? doubleBackslashes(utf8Bytes(value)) : utf8Bytes(value),
      );
      checkLength(symbology, parts, bytesIn(chunks));
      return { chunks };
    },
  };
}
