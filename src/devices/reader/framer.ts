/** Cuts a reader's stream into frames. */
import type { Format } from './tables/format';

/** Above the largest symbol, several times over. */
export const MAX_FRAME_BYTES = 64 * 1024;

export interface Frame {
  /** `stray`: bytes outside any frame. `torn`: a frame that lacks its start or end, or may have another's bytes. */
  readonly kind: 'whole' | 'stray' | 'torn';
  readonly bytes: string;
}

const indexOfEnd = (bytes: string, end: string): number =>
  end === '' ? bytes.search(/[\r\n]/) : bytes.indexOf(end);
const isBlank = (bytes: string): boolean => !/[^\s\0]/.test(bytes);

export class Framer {
  /** Set when the reader ends a frame itself. */
  hasSeenEnd = false;
  private pending = '';
  /** Up to here `pending` holds neither a start nor an end. */
  private searched = 0;
  private isInFrame: boolean;
  private followsCr = false;
  private isSuspect = false;

  constructor(private readonly format: Pick<Format, 'start' | 'end'>) {
    this.isInFrame = format.start === '';
  }

  /** The bytes that wait for the end of their frame, or for a start. */
  get unfinished(): string {
    if (this.isInFrame) return this.format.start + this.pending;
    return isBlank(this.pending) ? '' : this.pending;
  }

  /** Throws when a frame grows too long. */
  read(chunk: Buffer, deliver: (frame: Frame) => void): void {
    this.pending += chunk.toString('latin1');
    while (this.isInFrame ? this.findEnd(deliver) : this.findStart(deliver));
    if (this.pending.length > MAX_FRAME_BYTES) throw tooLong();
  }

  /** Ends the frame under way, for a reader that sends no end. */
  flush(deliver: (frame: Frame) => void): void {
    if (this.isInFrame && this.unfinished !== '') this.finish(this.pending.length, 0, deliver);
  }

  /** Nothing tells whether the next bytes are the rest of those that wait, or a frame of their own. */
  distrustPending(): void {
    this.isSuspect = this.format.start === '' && this.pending !== '';
  }

  private findStart(deliver: (frame: Frame) => void): boolean {
    const { start, end } = this.format;
    const at = this.pending.indexOf(start);
    const ending = indexOfEnd(at < 0 ? this.pending : this.pending.slice(0, at), end);
    if (at < 0 && ending < 0) return false;
    const bytes = this.take(ending < 0 ? at : ending);
    if (!isBlank(bytes)) deliver({ kind: ending < 0 ? 'stray' : 'torn', bytes });
    this.take(ending < 0 ? start.length : end.length || 1);
    this.isInFrame = ending < 0;
    return true;
  }

  private findEnd(deliver: (frame: Frame) => void): boolean {
    const { start, end } = this.format;
    // A reader that is set to CR LF where CR was expected must not spoil the next code.
    if (this.followsCr && this.pending !== '') {
      if (this.pending.startsWith('\n')) this.take(1);
      this.followsCr = false;
    }
    const { pending, searched } = this;
    const rest = pending.slice(searched);
    const ending = indexOfEnd(rest, end);
    // A start that is text, such as [, may be part of a code.
    const restart = /^[\0-\x1f]/.test(start)
      ? (ending < 0 ? rest : rest.slice(0, ending)).indexOf(start)
      : -1;
    if (restart >= 0) {
      deliver({ kind: 'torn', bytes: this.take(searched + restart) });
      this.take(start.length);
    } else if (ending >= 0) {
      this.hasSeenEnd = true;
      this.finish(searched + ending, end.length || 1, deliver);
      this.followsCr = end === '\r' && start === '';
    } else {
      this.searched = Math.max(0, pending.length - Math.max(start.length, end.length));
    }
    return restart >= 0 || ending >= 0;
  }

  private finish(length: number, endLength: number, deliver: (frame: Frame) => void): void {
    if (length > MAX_FRAME_BYTES) throw tooLong();
    const bytes = this.take(length);
    this.take(endLength);
    this.isInFrame = this.format.start === '';
    const kind = this.isSuspect ? 'torn' : 'whole';
    this.isSuspect = false;
    if (bytes !== '' || !this.isInFrame) deliver({ kind, bytes });
  }

  private take(length: number): string {
    const taken = this.pending.slice(0, length);
    this.pending = this.pending.slice(length);
    this.searched = 0;
    return taken;
  }
}

const tooLong = (): Error =>
  new Error(`more than ${MAX_FRAME_BYTES / 1024} KiB came without the end of a frame. Check the setting end`);
