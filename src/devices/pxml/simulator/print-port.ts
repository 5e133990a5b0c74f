import type { Peer, PeerHandler } from '../../../family/simulator';
import type { Engine } from './engine';
import { PrintStream } from './print-stream';
import type { PxmlSwitches } from './switches';

const MAX_UNREAD_BYTES = 32 * 1024 * 1024;
const MAX_WAITING_STEPS = 100_000;
const PIECE_BYTES = 256;

interface Sender {
  readonly peer: Peer;
  readonly chunks: Buffer[];
  bytes: number;
  isDone: boolean;
  /** Loopback holds megabytes that a real network leaves with the sender, who can still take them back. */
  isInDoubt: boolean;
}

/** Takes print data from one sender at a time; the others' data waits its turn. */
export class PrintPort {
  private stream: PrintStream;
  private readonly senders: Sender[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly switches: { readonly now: PxmlSwitches },
  ) {
    this.stream = this.newStream();
  }

  admit(peer: Peer): PeerHandler | undefined {
    if (this.switches.now.busyPort) return undefined;
    const sender: Sender = { peer, chunks: [], bytes: 0, isDone: false, isInDoubt: false };
    this.senders.push(sender);
    return {
      data: (chunk) => {
        sender.chunks.push(chunk);
        sender.bytes += chunk.length;
        this.serve();
        if (
          sender.bytes + this.stream.unreadBytes <= MAX_UNREAD_BYTES &&
          this.engine.steps.length <= MAX_WAITING_STEPS
        )
          return;
        this.stream = this.newStream();
        peer.close();
      },
      closed: (wasReset) => {
        if (sender.isInDoubt && wasReset) sender.chunks.length = 0;
        sender.isDone = true;
        sender.isInDoubt = false;
        this.serve();
      },
    };
  }

  /** A label has left the buffer. */
  advance(): void {
    if (this.switches.now.portChatter) this.senders[0]?.peer.write('STATUS: PRINTING\r\n');
    this.fill();
  }

  /** Discards all data in the printer. */
  cancel(): void {
    for (const sender of this.senders) {
      sender.isInDoubt = !sender.isDone && sender.chunks.length > 0;
      sender.chunks.length = sender.bytes = 0;
      // Only a write shows a reset for certain.
      if (sender.isInDoubt) sender.peer.write('');
      sender.peer.hold(false);
    }
    this.stream = this.newStream();
    this.engine.cancel();
    this.fill();
  }

  serve(): void {
    this.fill();
    this.engine.run();
  }

  private newStream(): PrintStream {
    return new PrintStream((step) => this.engine.steps.push(step));
  }

  private fill(): void {
    for (let sender = this.senders[0]; sender && !sender.isInDoubt; sender = this.senders[0]) {
      this.read(sender);
      if (!sender.isDone || sender.chunks.length > 0) break;
      this.stream.flush();
      this.senders.shift();
    }
    const isSmall = this.switches.now.bufferLabels > 0;
    for (const { peer, chunks, isInDoubt } of this.senders)
      peer.hold(isSmall && chunks.length > 0 && !isInDoubt);
  }

  private read(sender: Sender): void {
    const room = this.switches.now.bufferLabels || Infinity;
    for (let chunk = sender.chunks[0]; chunk && this.engine.steps.length < room; chunk = sender.chunks[0]) {
      const piece = room === Infinity ? chunk : chunk.subarray(0, PIECE_BYTES);
      if (piece.length === chunk.length) sender.chunks.shift();
      else sender.chunks[0] = chunk.subarray(piece.length);
      sender.bytes -= piece.length;
      this.stream.push(piece);
    }
  }
}
