/** `^BX`, whose data has an escape character for FNC1 and control characters. */
import { GS, joinRaw } from '../../../gs1';
import { utf8Bytes } from '../../bytes';
import type { Encoded } from '../../model';
import {
  checkFits,
  checkLength,
  forbid,
  forbidGs1,
  gs1Elements,
  hasGs1,
  isGiven,
  joinedBytes,
  type Part,
  refuseAll,
} from '../../parts';
import { FNC1 } from '../../symbologies';
import { dataMatrixOptions, leastWidth, surelyFits } from '../../data-matrix';
import { numberOf } from '../commands';
import { anyOf } from '../hex';
import { bytesIn, chunksOf, type Code, type Dialect, withParameter, type Written } from './dialect';

const ESCAPE = 6;
/** Which of these is the default depends on the firmware. */
const DEFAULT_ESCAPES = /[_~]/;
const SPARE_ESCAPES = ['_', '#', '|', '$', '@', '`', '*'];
const MAX_OLD_LENGTH = 596;

const isEcc200 = ({ parameters }: Code): boolean => numberOf(parameters[2], 0) === 200;
const namedEscape = ({ parameters }: Code): string | undefined => parameters[ESCAPE]?.[0];

/** The default that the data was evidently written for. */
function impliedEscape(data: string): string | undefined {
  return (/^([_~])1/.exec(data) ?? /([_~])(?:\1|1|d\d{3}|[@-^])/.exec(data))?.[1];
}

function unescape(data: string, escape: string): string {
  const sequences = new RegExp(`${anyOf(escape)}(${anyOf(escape)}|d\\d{3}|5\\d{3}|2\\d{9}|[013@-_])`, 'g');
  return data.replace(sequences, (_whole, sequence: string) => {
    if (sequence === escape) return escape;
    if (sequence === '1') return FNC1;
    if (sequence.startsWith('d')) return String.fromCharCode(Number(sequence.slice(1)) % 256);
    return /^\d/.test(sequence) ? '' : String.fromCharCode(sequence.charCodeAt(0) - 64);
  });
}

function read(data: string, code: Code): Encoded {
  const { parameters } = code;
  const options = dataMatrixOptions(
    numberOf(parameters[4], 0),
    numberOf(parameters[3], 0),
    parameters[7] === '2',
  );
  if (!isEcc200(code))
    return {
      content: data,
      fault: 'its quality is not 200, which most scanners need. It is drawn as if it were',
    };
  const escape = namedEscape(code);
  const content = unescape(data, escape ?? impliedEscape(data) ?? '_');
  const isDoubtful = escape === undefined && DEFAULT_ESCAPES.test(data);
  const fault = isDoubtful
    ? "whether _ or ~ is its escape character depends on the firmware. Name one as ^BX's seventh parameter"
    : undefined;
  return { content, options, fault };
}

function writeOld(parts: readonly Part[]): Written {
  forbidGs1(parts, 'a Data Matrix whose quality is not 200', "Give 200 as ^BX's third parameter");
  forbid(parts, /\\|\|\|/, 'which a Data Matrix whose quality is not 200 reads as an instruction');
  const chunks = chunksOf(parts, utf8Bytes);
  checkLength('datamatrix', parts, bytesIn(chunks));
  if (bytesIn(chunks).length > MAX_OLD_LENGTH)
    throw refuseAll(
      parts,
      `must have at most ${MAX_OLD_LENGTH} bytes for a Data Matrix whose quality is not 200`,
    );
  return { chunks };
}

function write(parts: readonly Part[], code: Code): Written {
  if (!isEcc200(code)) return writeOld(parts);
  const own = parts.map((part) => (isGiven(part) ? ' ' : part.bytes)).join('');
  const plain = joinedBytes(parts);
  const known = namedEscape(code) ?? impliedEscape(own);
  const escape = known ?? SPARE_ESCAPES.find((spare) => !plain.includes(spare)) ?? '_';
  const double = (text: string): string =>
    utf8Bytes(text)
      .split(escape)
      .join(escape + escape);
  let chunks = known ? chunksOf(parts, double) : [plain.split(escape).join(escape + escape)];
  if (hasGs1(parts)) {
    const fields = joinRaw(gs1Elements(parts, (text) => text === `${escape}1`)).split(GS);
    chunks = fields.map((field) => `${escape}1${double(field)}`);
  }
  const encoded = read(bytesIn(chunks), withParameter(code, [ESCAPE, escape]));
  if (
    !hasGs1(parts) &&
    parts.some((part) => isGiven(part) && !encoded.content.includes(utf8Bytes(part.value)))
  )
    throw refuseAll(parts, `would be read as an escape sequence, since ${escape} stands in front of it`);
  checkLength('datamatrix', parts, encoded.content.replaceAll(FNC1, ''));
  if (!surelyFits(encoded)) checkFits('datamatrix', parts, encoded);
  const isBeyondDoubt = known
    ? !parts.some((part) => isGiven(part) && DEFAULT_ESCAPES.test(part.value))
    : !hasGs1(parts) && !DEFAULT_ESCAPES.test(plain);
  if (namedEscape(code) === undefined && !isBeyondDoubt) return { chunks, parameter: [ESCAPE, escape] };
  return { chunks: known ? chunks : chunksOf(parts, utf8Bytes) };
}

export const dataMatrix: Dialect = { read, write, widthOf: leastWidth, isSlow: true };
