import { pathOf } from '../../devices/reapi/resolve';
import type { Field } from './field';
import type { Track } from './track';

/** One field of one device, however a feeder's settings spell the two. */
export interface Target {
  /** Its key in the ledger. */
  readonly name: string;
  /** Whether a row of format 1, which has the field and the address as they were typed, meant this target. */
  wasCalled(formerName: string, track: Track): boolean;
}

export function targetOf({ reference, identity: { serialNumber } }: Field, address: string): Target {
  const { group, object, content } = reference;
  const hasSerial = /[^0\W_]/.test(serialNumber ?? '');
  const spellings = [{ object }, { group, object }, { object, content }, reference].map(pathOf);
  return {
    name: `${pathOf(reference)} on ${hasSerial ? `the device ${serialNumber ?? ''}` : address}`,
    wasCalled: (formerName, track) =>
      spellings.some((path) =>
        hasSerial
          ? track.serialNumber === serialNumber && formerName.startsWith(`${path} on `)
          : formerName === `${path} on ${address}`,
      ),
  };
}
