import type { Address } from '../link/protocol';
import { formatAddress } from '../link/socket';

const MAX_PRINTERS = 1000;

const all = new Set<Map<string, unknown>>();

/** What a closed client has left unfinished in a printer, by address, so that a redeployed one knows of it. */
export class Handover<Note> {
  private readonly notes = new Map<string, Note>();

  constructor() {
    all.add(this.notes);
  }

  leave(address: Address, note: Note): void {
    this.notes.set(keyOf(address), note);
    const [oldest] = this.notes.keys();
    if (oldest !== undefined && this.notes.size > MAX_PRINTERS) this.notes.delete(oldest);
  }

  take(address: Address): Note | undefined {
    const note = this.notes.get(keyOf(address));
    this.notes.delete(keyOf(address));
    return note;
  }
}

const keyOf = (address: Address): string => formatAddress(address).toLowerCase();

/** For tests, whose printers follow each other at one address. */
export function forgetHandovers(): void {
  for (const notes of all) notes.clear();
}
