import {
  asFlag,
  asNumber,
  type PlainObject,
  type PlainValue,
  readers,
  toPlain,
  type XmlElement,
} from '../xml';

/** The device says -1 for what it does not know. */
function asMeasurement(text: string): PlainValue {
  const value = asNumber(text);
  return value === -1 ? null : value;
}

const READERS = readers(
  [
    asMeasurement,
    [
      'maxLevel',
      'gaugeMl',
      'gaugePercent',
      'labelsPrintable',
      'inkUsagePerPrint',
      'temperature',
      'defectNozzles',
    ],
  ],
  [asFlag, ['bulk']],
);

/** Names in capitals have no word borders to derive a key from. */
const WIRE_NAMES = new Map([
  ['LABELSPRINTABLE', 'labelsPrintable'],
  ['TEMP', 'temperature'],
  ['DEFECTNOZZELS', 'defectNozzles'],
]);

/** A rounded duplicate of `InkUsagePerPrint`. */
const DEPRECATED_USAGE = 'INKUSAGEPERPRINT';

/** The names of the elements inside every `<name>` child, which is how the device lists conditions. */
export function flagsIn(source: XmlElement, name: string): string[] {
  return source.all(name).flatMap(({ children }) => children.map((child) => child.name));
}

function decodeCartridge(source: XmlElement): PlainObject {
  const hasPreciseUsage = source.child('InkUsagePerPrint') !== undefined;
  const children = source
    .without('State', 'Warning', 'Error', ...(hasPreciseUsage ? [DEPRECATED_USAGE] : []))
    .children.map((child) => child.renamed(WIRE_NAMES.get(child.name) ?? child.name));
  return {
    ...toPlain(source.withChildren(children), READERS),
    states: flagsIn(source, 'State'),
    warnings: flagsIn(source, 'Warning'),
    errors: flagsIn(source, 'Error'),
  };
}

export function decodeCartridges(data: XmlElement): PlainObject[] {
  return data.all('CARTRIDGE').map(decodeCartridge);
}
