import type { Peer, PeerHandler } from '../../../family/simulator';
import type { Switched } from './switches';

const MAX_WAITING_BYTES = 32 * 1024 * 1024;

interface Sender {
  readonly peer: Peer;
  readonly chunks: Buffer[];
  bytes: number;
  isDone: boolean;
}

/** First come, first served: a connection's bytes wait while an earlier one is open. */
export class Senders {
  private readonly waiting: Sender[] = [];

  constructor(
    private readonly switches: Switched,
    private readonly read: (chunk: Buffer, peer: Peer) => void,
  ) {}

  admit(peer: Peer): PeerHandler | undefined {
    if (this.switches.now.secondSocket === 'refused' && this.waiting.length > 0) return undefined;
    const sender: Sender = { peer, chunks: [], bytes: 0, isDone: false };
    this.waiting.push(sender);
    return {
      data: (chunk) => {
        sender.chunks.push(chunk);
        sender.bytes += chunk.length;
        if (sender.bytes > MAX_WAITING_BYTES) peer.close();
        this.serve();
      },
      closed: (wasReset) => {
        if (wasReset) sender.chunks.length = 0;
        sender.isDone = true;
        this.serve();
      },
    };
  }

  clear(): void {
    this.waiting.length = 0;
  }

  private serve(): void {
    for (const sender of [...this.waiting]) {
      sender.bytes = 0;
      for (const chunk of sender.chunks.splice(0)) this.read(chunk, sender.peer);
      if (sender.isDone) this.waiting.splice(this.waiting.indexOf(sender), 1);
      else if (this.switches.now.secondSocket !== 'served') return;
    }
  }
}
