import {
  asFlag,
  asNumber,
  decodeBase64,
  type PlainObject,
  readers,
  decodeBytes,
  type XmlElement,
} from '../../xml';
import { childAnyCase, hasFailed, readProperties } from './replies';

export interface Grade extends PlainObject {
  letter: string | null;
  value: number | null;
}

export interface OdvReport extends PlainObject {
  failure: boolean;
  reason?: string;
  /** Null when the verifier gave none. */
  grade: Grade | null;
  /** What the verifier read; both are null when it sent nothing readable. */
  text: string | null;
  data: Buffer | null;
  /** The bytes as they came, where a length prefix was taken off `data`. */
  raw?: Buffer;
}

const PREFIX_BYTES = 4;

/** Reads `A (3.9)`, or either half of it. */
function readGrade(text: string): Grade | undefined {
  const [, letter, value] = /^([A-F])?\s*\(?\s*(\d(?:\.\d+)?)?\s*\)?$/i.exec(text.trim()) ?? [];
  if (letter === undefined && value === undefined) return undefined;
  return { letter: letter?.toUpperCase() ?? null, value: value === undefined ? null : Number(value) };
}

const READERS = readers(
  [(text) => readGrade(text) ?? text, ['gradeModulation', 'fixedPatternDamage', 'unusedError']],
  [
    asNumber,
    [
      ...['version', 'aperture', 'wavelength', 'dimensionX', 'decodeability', 'modulation', 'defects'],
      ...['contrastSymbol', 'contrastEdge', 'rmin', 'rmax', 'pcs', 'percentDecode', 'ratio'],
      ...['aveBarDeviation', 'minBarDeviation', 'maxBarDeviation', 'scansGood', 'scansTotal'],
      ...['axialNonUniform', 'gridNonUniform', 'codewordYield'],
    ],
  ],
);

function readContent(data: XmlElement | undefined): Pick<OdvReport, 'text' | 'data' | 'raw'> & PlainObject {
  const ascii = data && childAnyCase(data, 'ascii')?.text;
  if (ascii !== undefined) return { text: ascii, data: Buffer.from(ascii) };
  const base64 = data && childAnyCase(data, 'base64Data')?.text;
  if (base64 === undefined) return { text: null, data: null };
  const raw = decodeBase64(base64);
  if (!raw) return { text: null, data: null, unreadableData: base64 };
  // Known from one sample only, so four bytes count as a length only when they equal it.
  if (raw.length < PREFIX_BYTES || raw.readUInt32BE() !== raw.length - PREFIX_BYTES) {
    return { text: decodeBytes(raw), data: raw };
  }
  const content = Buffer.from(raw.subarray(PREFIX_BYTES));
  return { text: decodeBytes(content), data: content, raw };
}

export function readOdv(detail: XmlElement): OdvReport {
  const properties = readProperties(detail, READERS, ['data']);
  const { gradeOverall } = properties;
  const reason = asFlag(detail.attribute('failure') ?? 'false');
  return {
    ...properties,
    failure: hasFailed(detail),
    ...(typeof reason === 'string' && { reason }),
    grade: (typeof gradeOverall === 'string' ? readGrade(gradeOverall) : undefined) ?? null,
    ...readContent(childAnyCase(detail, 'data')),
  };
}
