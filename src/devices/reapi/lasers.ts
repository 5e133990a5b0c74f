import { asFlag, asNumber, type PlainObject, readers, toPlain, type XmlElement } from '../../xml';
import { conditionsIn } from './reading';

export interface LaserSwitch extends PlainObject {
  status: string;
}

export interface LaserUnit extends PlainObject {
  id?: string;
  type?: string;
  firmware?: string;
  serialNumber?: string;
  /** The manual names no unit. Text, if the device gives no number. */
  power?: number | string;
  /** `open` or `closed`. */
  extInterlock?: LaserSwitch;
  /** `open` or `closed`. */
  shutter?: LaserSwitch;
  /** `active` or `inactive`. */
  pilotLaser?: LaserSwitch;
  warnings: string[];
  /** The device's names: `Overtemp`, `ShutterSwitches`, `SafetyRelay`. */
  errors: string[];
}

const READERS = readers([asNumber, ['power']], [asFlag, ['io']]);

export function decodeLaserUnits(data: XmlElement): LaserUnit[] {
  return data.all('Laserunit').map((unit) => ({
    ...toPlain(unit.without('Warning', 'Error'), READERS),
    warnings: conditionsIn(unit, 'Warning'),
    errors: conditionsIn(unit, 'Error'),
  }));
}
