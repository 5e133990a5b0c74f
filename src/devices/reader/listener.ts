/** Waits for a reader that is a TCP client. It keeps several connections, since nothing tells which is the reader's. */
import { BlockList, createServer, isIPv6, type Server, type Socket } from 'node:net';
import type { Address } from '../../link/protocol';
import { formatAddress } from '../../link/socket';
import { Connections, type ConnectionsObserver } from './connections';
import { Stream, type StreamTerms } from './stream';

const MAX_CONNECTIONS = 8;
/** A connection that ends sooner was a look at the port, or brought one result. */
const BRIEF_MS = 1000;
const MAX_STRANGERS_NAMED = 5;

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'Another program or config node has that port',
  EADDRNOTAVAIL:
    "With listen, host is an address of this computer, or 0.0.0.0 for all of them; the reader's goes in peer",
  EACCES: 'Choose a port above 1023',
};

const familyOf = (host: string): 'ipv4' | 'ipv6' => (isIPv6(host) ? 'ipv6' : 'ipv4');

export class Listener extends Connections {
  /** With the time at which each has opened, oldest first. */
  private readonly open = new Map<Stream, number>();
  private readonly allowed?: BlockList;
  private readonly strangers = new Set<string>();
  private server?: Server;
  /** The connection of the latest frame. */
  private speaker?: Stream;
  /** Runs while a reader that calls once for each result is between two calls. */
  private lingering?: NodeJS.Timeout;

  /** Without `peer`, anyone who reaches the address may connect. */
  constructor(
    locate: () => Address | Promise<Address>,
    terms: StreamTerms,
    observer: ConnectionsObserver,
    peer?: string,
  ) {
    super(locate, terms, observer);
    if (peer !== undefined) (this.allowed = new BlockList()).addAddress(peer, familyOf(peer));
  }

  /** The latest connection is the reader's only if nobody else can have made it. */
  get current(): Stream | undefined {
    const isSpeakerOpen = this.speaker !== undefined && this.open.has(this.speaker);
    return isSpeakerOpen && !this.allowed ? this.speaker : [...this.open.keys()].at(-1);
  }

  protected begin(address: Address): void {
    const server = (this.server = createServer((socket) => this.accept(socket)));
    server.on('error', (error) => {
      const code = 'code' in error ? String(error.code) : error.message;
      // A failure to accept one connection leaves the port open.
      if (!server.listening)
        this.fail(
          `cannot listen on ${formatAddress(address)} (${code}). ${REMEDIES[code] ?? 'Check the address and the port'}`,
        );
    });
    server.listen(address.port, address.host, () => {
      this.listeningOn = address;
      const advice = /^(127\.|::1$|localhost$)/.test(address.host)
        ? 'Only this computer can reach that address: set host to 0.0.0.0 for a reader on the network'
        : 'Set the reader to be a TCP client of this computer';
      this.observer.disconnected(`no reader has connected to ${formatAddress(address)}. ${advice}`);
    });
  }

  protected end(reason: string): void {
    clearTimeout(this.lingering);
    this.server?.close();
    for (const stream of [...this.open.keys()]) stream.drop(reason);
  }

  /** Only a few, so that they leave room for the client's other warnings. */
  private warnOfStranger(host: string): void {
    if (this.strangers.size >= MAX_STRANGERS_NAMED) return;
    this.strangers.add(host);
    this.observer.warn(`a connection from ${host} was turned away, since it is not the peer.`);
  }

  private accept(socket: Socket): void {
    const host = socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '');
    socket.on('error', () => undefined);
    if (this.isClosed || host === undefined || this.allowed?.check(host, familyOf(host)) === false) {
      socket.destroy();
      if (host !== undefined && !this.isClosed) this.warnOfStranger(host);
      return;
    }
    if (this.open.size >= MAX_CONNECTIONS) this.makeRoom();
    const stream = new Stream(
      { host, port: socket.remotePort ?? 0 },
      this.terms,
      {
        ...this.observer,
        opened: () => this.observer.connected(),
        message: (message) => {
          this.hear(stream);
          this.observer.message(message, stream);
        },
        lost: (_stream, reason, isOrderly) => this.lose(stream, reason, isOrderly),
      },
      socket,
    );
    this.open.set(stream, performance.now());
  }

  private makeRoom(): void {
    const reason = `more than ${MAX_CONNECTIONS} connections came. Set peer to the reader's address`;
    const isKnown = this.speaker !== undefined && this.open.has(this.speaker);
    [...this.open.keys()].find((stream) => stream !== this.speaker)?.drop(reason);
    // It may have been a reader that has had nothing to say yet.
    if (!isKnown) this.markGap(reason);
  }

  /** A reader that has restarted calls again before its old connection is found dead. */
  private hear(stream: Stream): void {
    const since = (one: Stream | undefined): number => (one && this.open.get(one)) ?? Infinity;
    const hasReplaced = since(stream) - since(this.speaker) > BRIEF_MS;
    if (hasReplaced) this.markGap('the reader has made a new connection');
    clearTimeout(this.lingering);
    this.lingering = undefined;
    this.speaker = stream;
  }

  private lose(stream: Stream, reason: string, isOrderly: boolean): void {
    const isBrief = performance.now() - (this.open.get(stream) ?? 0) < BRIEF_MS;
    const isSpeakerOpen = this.speaker !== undefined && this.open.has(this.speaker);
    this.open.delete(stream);
    if (this.isClosed) return;
    if (stream === this.speaker && isBrief && isOrderly) {
      this.lingering = setTimeout(() => {
        this.lingering = undefined;
        this.markGap(reason);
      }, this.terms.timeout);
    } else if (
      stream === this.speaker ||
      (!isSpeakerOpen && !this.lingering && (!isBrief || this.open.size === 0))
    ) {
      this.markGap(reason);
    }
  }

  private markGap(reason: string): void {
    this.observer.disconnected(reason);
    if (this.open.size > 0) this.observer.connected();
  }
}
