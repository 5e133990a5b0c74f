/** What the feeders of this process know of each other, whatever their pools. */
import { invalidInput, type MarklineError } from '../../errors';
import type { Reference } from '../../devices/reapi/entries';
import { pathOf } from '../../devices/reapi/resolve';

interface Reservation extends Partial<Reference> {
  readonly address: string;
}

const MAX_REMEMBERED_TARGETS = 1000;

const reservations = new Set<Reservation>();
const targets = new Set<string>();
const lastLedgers = new Map<string, string>();

export function alreadyFed(field: string): MarklineError {
  return invalidInput(`another feeder is already feeding ${field}. Remove one of the two.`);
}

/** Refuses what the settings alone show, before any device is asked. Returns what frees the field. */
export function reserveField(wanted: Reservation): () => void {
  for (const other of reservations) {
    const overlaps = (['address', 'group', 'object', 'content'] as const).every(
      (key) => wanted[key] === undefined || other[key] === undefined || wanted[key] === other[key],
    );
    if (overlaps) throw alreadyFed(pathOf(other));
  }
  reservations.add(wanted);
  return () => reservations.delete(wanted);
}

/** Returns what frees the target. */
export function reserveTarget(name: string): () => void {
  if (targets.has(name)) throw alreadyFed(name);
  targets.add(name);
  return () => targets.delete(name);
}

export function noteFed(target: string, ledger: string): void {
  lastLedgers.delete(target);
  lastLedgers.set(target, ledger);
  const [oldest = ''] = lastLedgers.keys();
  if (lastLedgers.size > MAX_REMEMBERED_TARGETS) lastLedgers.delete(oldest);
}

/** Another pool's prints can add up to just what this one's pending codes would have given. */
export function wasLastFedByAnother(target: string, ledger: string): boolean {
  return (lastLedgers.get(target) ?? ledger) !== ledger;
}
