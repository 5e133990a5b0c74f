import { asNumber, type PlainObject, readers, toPlain, type XmlElement } from '../../xml';
import { numberIn, textIn } from './reading';
import type { DeviceFamily } from './tables/versions';

/** Each family by the `Kind` that it reports. A laser's kind is its tube, so it is known by its element. */
const FAMILY_OF_KIND = new Map<string, DeviceFamily>([
  ['HP-TIJ', 'HR'],
  ['DOD', 'DOD'],
  ['CIJ', 'SC'],
  ['GK', 'GK'],
  ['UP', 'UP'],
]);

/** What the device does not state is null: older firmware names neither article nor family. */
export interface DeviceInfo extends PlainObject {
  family: DeviceFamily | null;
  /** The technology, such as `HP-TIJ`, `CO2` or `CIJ`. */
  kind: string | null;
  firmware: string | null;
  serialNumber: string | null;
  articleNumber: string | null;
  fpgaVersion: string | null;
  deviceType: string | null;
  /** The device's own list, such as `{printHead: {maxNum, kind}, digitalInput: {maxNum}}`. */
  capability: PlainObject;
  addOns: { name: string | null; version: string | null; description: string | null }[];
  /** The negotiated REA-PI version. */
  protocolVersion: string;
}

export interface ProductionData extends PlainObject {
  serialNumber: string | null;
  articleNumber: string | null;
  /** Each head's prints since the device was initialised. */
  printheads: { id: string | null; systemPrintCounter: number | null }[];
}

const READERS = readers([asNumber, ['maxNum', 'systemPrintCounter']]);

function decodeCapability(capability: XmlElement): PlainObject {
  const jet = capability.child('Jet');
  if (!jet) return toPlain(capability, READERS);
  // A list even when there is one, as on the SC.
  const interfaces = (jet.child('Interfaces')?.all('Interface') ?? []).map((one) => toPlain(one, READERS));
  return {
    jet: { ...toPlain(jet.without('Interfaces'), READERS), interfaces },
    ...toPlain(capability.without('Jet'), READERS),
  };
}

export function decodeDeviceInfo(data: XmlElement, protocolVersion: string): DeviceInfo {
  const capability = data.child('Capability');
  const kind = capability?.children.map((unit) => textIn(unit, 'Kind')).find(Boolean) ?? null;
  return {
    family: capability?.child('LaserUnit') ? 'Laser' : (FAMILY_OF_KIND.get(kind ?? '') ?? null),
    kind,
    ...toPlain(data.without('Capability', 'AddOn')),
    firmware: textIn(data, 'Firmware'),
    serialNumber: textIn(data, 'SerialNumber'),
    articleNumber: textIn(data, 'ArticleNumber'),
    fpgaVersion: textIn(data, 'FPGAVersion'),
    deviceType: textIn(data, 'DeviceType'),
    capability: capability ? decodeCapability(capability) : {},
    addOns: data
      .all('AddOn')
      .filter(({ children }) => children.length > 0)
      .map((addOn) => ({
        ...toPlain(addOn),
        name: textIn(addOn, 'Name'),
        version: textIn(addOn, 'Version'),
        description: textIn(addOn, 'Description'),
      })),
    protocolVersion,
  };
}

export function decodeProductionData(data: XmlElement): ProductionData {
  return {
    ...toPlain(data.without('Printhead'), READERS),
    serialNumber: textIn(data, 'SerialNumber'),
    articleNumber: textIn(data, 'ArticleNumber'),
    printheads: data.all('Printhead').map((head) => ({
      ...toPlain(head),
      id: head.attribute('id') ?? null,
      systemPrintCounter: numberIn(head, 'SystemPrintCounter'),
    })),
  };
}
