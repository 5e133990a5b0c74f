import type { Peer, PeerHandler } from '../../../family/simulator';
import type { Engine } from './engine';
import { PrintStream } from './print-stream';

const MAX_UNREAD_BYTES = 32 * 1024 * 1024;
const MAX_WAITING_STEPS = 100_000;

/** Takes print data from one sender at a time; the others' data waits its turn. */
export class PrintPort {
  private stream: PrintStream;
  private readonly senders: { chunks: Buffer[]; bytes: number; isDone: boolean }[] = [];

  constructor(private readonly engine: Engine) {
    this.stream = this.newStream();
  }

  admit(peer: Peer): PeerHandler {
    const chunks: Buffer[] = [];
    const sender = { chunks, bytes: 0, isDone: false };
    this.senders.push(sender);
    return {
      data: (chunk) => {
        chunks.push(chunk);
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
      closed: () => {
        sender.isDone = true;
        this.serve();
      },
    };
  }

  /** Discards all data in the printer. */
  cancel(): void {
    for (const sender of this.senders) sender.chunks.length = 0;
    this.stream = this.newStream();
    this.engine.cancel();
  }

  private newStream(): PrintStream {
    return new PrintStream((step) => this.engine.steps.push(step));
  }

  private serve(): void {
    for (let sender = this.senders[0]; sender; sender = this.senders[0]) {
      for (const chunk of sender.chunks.splice(0)) this.stream.push(chunk);
      sender.bytes = 0;
      if (!sender.isDone) break;
      this.stream.flush();
      this.senders.shift();
    }
    this.engine.run();
  }
}
