import { type PlainObject, toPlain, type XmlElement } from '../../xml';
import { conditionsIn, flagIn, numberIn, textIn } from './reading';

/** What the device does not know is null. */
export interface Cartridge extends PlainObject {
  printheadId: string | null;
  name: string | null;
  inkId: string | null;
  /** In ml. */
  maxLevel: number | null;
  gaugeMl: number | null;
  gaugePercent: number | null;
  labelsPrintable: number | null;
  /** In nl. */
  inkUsagePerPrint: number | null;
  bulk: boolean | null;
  /** In °C. */
  temperature: number | null;
  defectNozzles: number | null;
  states: string[];
  /** The device's names, such as `Ink`. */
  warnings: string[];
  errors: string[];
}

const KNOWN = [
  ...['PRINTHEAD_ID', 'NAME', 'InkID', 'MaxLevel', 'GAUGE_ML', 'GAUGE_PERCENT', 'LABELSPRINTABLE', 'BULK'],
  ...['InkUsagePerPrint', 'INKUSAGEPERPRINT', 'TEMP', 'DEFECTNOZZELS', 'State', 'Warning', 'Error'],
];

function decodeCartridge(source: XmlElement): Cartridge {
  // The device says -1 for what it does not know.
  const measurement = (name: string): number | null => {
    const value = numberIn(source, name);
    return value === -1 ? null : value;
  };
  return {
    printheadId: textIn(source, 'PRINTHEAD_ID'),
    name: textIn(source, 'NAME'),
    inkId: textIn(source, 'InkID'),
    maxLevel: measurement('MaxLevel'),
    gaugeMl: measurement('GAUGE_ML'),
    gaugePercent: measurement('GAUGE_PERCENT'),
    labelsPrintable: measurement('LABELSPRINTABLE'),
    // The name in capitals is a rounded duplicate, and all that older firmware has.
    inkUsagePerPrint: measurement('InkUsagePerPrint') ?? measurement('INKUSAGEPERPRINT'),
    bulk: flagIn(source, 'BULK'),
    temperature: measurement('TEMP'),
    defectNozzles: measurement('DEFECTNOZZELS'),
    states: conditionsIn(source, 'State'),
    warnings: conditionsIn(source, 'Warning'),
    errors: conditionsIn(source, 'Error'),
    ...toPlain(source.without(...KNOWN)),
  };
}

export function decodeCartridges(data: XmlElement): Cartridge[] {
  return data.all('CARTRIDGE').map(decodeCartridge);
}
