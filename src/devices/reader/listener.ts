/** The port that a reader connects to. */
import { BlockList, createServer, isIPv6, type Server, type Socket } from 'node:net';
import type { Address } from '../../link/protocol';
import { formatAddress } from '../../link/socket';

export interface ListenerObserver {
  listening(port: number): void;
  accepted(socket: Socket, from: Address): void;
  turnedAway(host: string): void;
  failed(reason: string): void;
}

const familyOf = (host: string): 'ipv4' | 'ipv6' => (isIPv6(host) ? 'ipv6' : 'ipv4');

function explain(error: Error, address: Address): string {
  const code = 'code' in error ? String(error.code) : error.message;
  const remedies: Readonly<Record<string, string>> = {
    EADDRINUSE: 'Another program or config node has that port',
    EADDRNOTAVAIL:
      "With listen, host is an address of this computer, or 0.0.0.0 for all of them; the reader's goes in peer",
    EACCES: 'Choose a port above 1023',
  };
  return `cannot listen on ${formatAddress(address)} (${code}). ${remedies[code] ?? 'Check the address and the port'}`;
}

export class Listener {
  private readonly server: Server;

  /** Without `peer`, anyone who reaches the address may connect. */
  constructor(address: Address, peer: string | undefined, observer: ListenerObserver) {
    const allowed = new BlockList();
    if (peer !== undefined) allowed.addAddress(peer, familyOf(peer));
    this.server = createServer((socket) => {
      const { remoteAddress = '', remotePort: port = 0 } = socket;
      const host = remoteAddress.replace(/^::ffff:(?=\d+\.)/, '');
      socket.on('error', () => undefined);
      if (peer === undefined || (host !== '' && allowed.check(host, familyOf(host)))) {
        observer.accepted(socket, { host, port });
        return;
      }
      socket.destroy();
      observer.turnedAway(host);
    });
    this.server.on('error', (error) => {
      // A failure to accept one connection leaves the port open.
      if (!this.server.listening) observer.failed(explain(error, address));
    });
    this.server.listen(address.port, address.host, () => {
      const bound = this.server.address();
      observer.listening(typeof bound === 'object' && bound ? bound.port : address.port);
    });
  }

  close(): void {
    this.server.close();
  }
}
