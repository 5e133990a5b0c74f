import { invalidInput } from '../../errors';
import type { Reference } from '../../reapi/entries';
import { pathOf } from '../../reapi/resolve';

interface Reservation extends Partial<Reference> {
  readonly address: string;
}

const reservations = new Set<Reservation>();

/** Keeps two feeders of this process off one field, whatever their pools. Returns what frees it. */
export function reserveField(wanted: Reservation): () => void {
  for (const other of reservations) {
    const overlaps = (['address', 'group', 'object', 'content'] as const).every(
      (key) => wanted[key] === undefined || other[key] === undefined || wanted[key] === other[key],
    );
    if (overlaps)
      throw invalidInput(`another feeder is already feeding ${pathOf(other)}. Remove one of the two.`);
  }
  reservations.add(wanted);
  return () => reservations.delete(wanted);
}
