import { decodeBytes } from '../../../xml';
import { blankLabel, isHex, type Step } from './label';

const SYMBOLOGIES = new Map([
  ['B2', 'Interleaved 2 of 5'],
  ['B3', 'Code 39'],
  ['B7', 'PDF 417'],
  ['BC', 'Code 128'],
  ['BE', 'EAN 13'],
  ['BQ', 'QR'],
  ['BX', 'Data Matrix'],
]);

function unhex(data: string, indicator: string | undefined): string {
  const [first = '', ...rest] = indicator === undefined ? [data] : data.split(indicator);
  const bytes = rest.map((part) => String.fromCharCode(parseInt(part.slice(0, 2), 16) || 0) + part.slice(2));
  return decodeBytes(Buffer.from(first + bytes.join(''), 'latin1'));
}

/** Reads one format, from `^XA` to `^XZ`: its text, barcodes, tag writes and quantity. */
export function readZpl(format: string): Step[] {
  const label = blankLabel();
  let copies = 1;
  let field: { indicator?: string; symbology?: string; tag?: string } = {};
  for (const command of format.replace(/[\r\n]/g, '').split('^')) {
    const [name, rest] = [command.slice(0, 2).toUpperCase(), command.slice(2)];
    if (name === 'DF') return [];
    if (name === 'FS') field = {};
    else if (name === 'FH') field.indicator = rest[0] ?? '_';
    else if (name === 'PQ') copies = parseInt(rest, 10) || 1;
    else if (name === 'RF' && rest.startsWith('W')) field.tag = rest;
    else if (name !== 'FD' && name !== 'FV') field.symbology = SYMBOLOGIES.get(name) ?? field.symbology;
    else {
      const data = unhex(rest, field.indicator);
      const { tag, symbology } = field;
      if (tag !== undefined) {
        const [, encoding, , , bank] = tag.split(',');
        const digits = encoding === 'A' || !isHex(data) ? Buffer.from(data).toString('hex') : data;
        label.tags.push({ fieldType: bank === '3' ? 'USR' : 'EPC', data: digits.toUpperCase() });
      } else if (symbology === undefined) label.texts.push(data);
      else label.barcodes.push({ symbology, data: symbology === 'QR' ? data.replace(/^\w\w,/, '') : data });
    }
  }
  return label.texts.length + label.barcodes.length + label.tags.length > 0
    ? [{ kind: 'label', label, copies }]
    : [];
}
