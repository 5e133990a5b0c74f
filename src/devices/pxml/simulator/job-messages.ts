/** The job status messages, in the shapes of the manual's examples. */
import { SYMBOLOGIES } from '../../../labels/symbologies';
import { element, type XmlAttributes, type XmlElement } from '../../../xml';
import type { Barcode, Tag } from '../../../labels/content';
import { padded } from './panel';
import { properties } from './request';

/** The manuals do not say at what size a printer chains. */
const DIGITS_PER_MESSAGE = 64;
const MATRIX_CODES = new Set(
  Object.values(SYMBOLOGIES).flatMap(({ name, isMatrix }) => (isMatrix ? name : [])),
);

export function jobMessage(type: string, detail: XmlElement): XmlElement {
  return element('status', {}, [element('job', { type }, [detail])]);
}

export function jobDetail(type: string, attributes: XmlAttributes): XmlElement {
  return jobMessage(type, element('jobDetail', attributes));
}

export function labelDetail(type: string, failure: boolean): XmlElement {
  return jobMessage(type, element('labelDetail', { failure: Number(failure) }));
}

export interface TagAttempt extends Tag {
  readonly failure: boolean;
  readonly tagName: string;
  readonly retries: number;
  readonly writeCount: number;
  readonly failedCount: number;
}

export function rfidMessages(attempt: TagAttempt, version: string): XmlElement[] {
  const { data, fieldType, failure } = attempt;
  const message = (values: Record<string, string | number>): XmlElement =>
    jobMessage('rfid', element('rfidTagDetail', { version, failure }, properties(values)));
  const common = {
    type: attempt.tagName,
    sequence: padded(attempt.writeCount, 4),
    prechecked: 'false',
    retries: padded(attempt.retries, 2),
    errorCount: padded(Number(failure), 2),
    totalTagCount: padded(attempt.writeCount, 2, 16),
    totalTagFailures: padded(attempt.failedCount, 2, 16),
  };
  if (version === '1')
    return fieldType === 'EPC' ? [message({ ...common, length: data.length * 4, epc: data })] : [];
  const parts = data.match(new RegExp(`.{1,${DIGITS_PER_MESSAGE}}`, 'g')) ?? [];
  return parts.map((part, index) => {
    const isLast = index === parts.length - 1;
    const chain = index === 0 ? (isLast ? 'single' : 'first') : isLast ? 'last' : 'middle';
    const head =
      index === 0
        ? { operation: 'write', fieldType, totalDatalength: data.length * 4, ...common }
        : undefined;
    return message({ chain, length: part.length * 4, ...head, data: part });
  });
}

function barcodeData({ symbology, data }: Barcode): XmlElement {
  if (!MATRIX_CODES.has(symbology)) {
    return element('data', { type: 'ascii', size: data.length }, [element('ascii', {}, data)]);
  }
  const bytes = Buffer.from(`0000${data}`);
  bytes.writeUInt32BE(bytes.length - 4);
  const digits = bytes.toString('base64').replace(/=+$/, '');
  return element('data', { type: 'base64Data', size: digits.length }, [element('base64Data', {}, digits)]);
}

export function odvMessage(barcode: Barcode, failure: boolean): XmlElement {
  const measured = properties({
    symbology: barcode.symbology,
    gradeOverall: failure ? 'F (0.4)' : 'A (3.8)',
    aperture: 10,
    wavelength: 624,
    contrastSymbol: failure ? 17 : 78,
  });
  const attributes = { version: 1, failure: failure ? 'Symbol Contrast Fault' : 'false' };
  return jobMessage('ODV', element('odvCodeDetail', attributes, [barcodeData(barcode), ...measured]));
}
