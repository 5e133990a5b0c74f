import type { Port } from './port';
import type { HostStatus } from './questions';

/** With more formats than this in the buffer, the next piece waits. */
const ENOUGH_FORMATS = 16;
const LINE_END = Buffer.from('\r\n');

/** Sends a job in whole formats, as the printer has room. What is held back can still be cancelled. */
export class Feed {
  /** The socket on which the printer is known to have all that was sent so far, or will if it answers. */
  generation = 0;
  /** The size of the piece that no answer has followed yet. */
  unanswered = 0;
  /** The formats that were sent beside the job's. */
  ownFormats = 0;
  private sent = 0;
  private readonly cuts: number[];

  constructor(
    private readonly port: Port,
    private readonly data: Buffer,
    cuts: readonly number[],
  ) {
    this.cuts = [...cuts, data.length];
  }

  get unsent(): number {
    return this.data.length - this.sent;
  }

  static hasRoom({ queued, bufferFull }: HostStatus): boolean {
    return queued <= ENOUGH_FORMATS && !bufferFull;
  }

  sendNext(prefix = ''): void {
    const end = this.cuts[0] ?? this.sent;
    const piece = this.data.subarray(this.sent, end);
    this.port.tell(Buffer.concat([Buffer.from(prefix), piece, LINE_END]));
    this.cuts.shift();
    this.ownFormats += Number(prefix !== '');
    this.sent = end;
    this.unanswered = piece.length;
    this.generation = this.port.generation;
  }
}
