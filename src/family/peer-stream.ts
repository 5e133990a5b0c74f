import { Duplex } from 'node:stream';
import type { Peer, PeerHandler } from './simulator';

/** Lets a server library talk to a client that came through a simulator's port, so the cable still counts. */
export function streamOf(peer: Peer): { stream: Duplex; handler: PeerHandler } {
  const stream = new Duplex({
    readableHighWaterMark: 8 * 1024 * 1024,
    read: () => undefined,
    write(chunk: Buffer, _, done) {
      peer.write(chunk);
      done();
    },
    final(done) {
      peer.end();
      done();
    },
  });
  stream.on('error', () => peer.close()).on('close', () => peer.end());
  const data = (chunk: Buffer): void => {
    if (!stream.push(chunk)) peer.close();
  };
  return { stream, handler: { data, closed: () => stream.destroy() } };
}
