import { type ConnectOpts, isIP, Socket, type SocketConstructorOpts } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { Address } from './protocol';
import { abort, formatAddress } from './socket';
import type { Wire } from './wire';

export interface TransportObserver {
  opened(): void;
  data(chunk: Buffer): void;
  /** `stage` says how far the connection had come. */
  failed(error: Error, stage: 'connecting' | 'securing' | 'open'): void;
  /** The other side has hung up in good order, not by a reset. */
  ended?(): void;
  closed(): void;
  /** The most that it gets in one turn of the event loop, where a few bytes can be much work. */
  readonly bytesPerTurn?: number;
}

/** A chunk this large shows that the device sends faster than it is read. */
const BACKLOG_BYTES = 16 * 1024;
const EXACT_READ_BYTES = 2048;
/** Linux refuses a longer time. */
const MAX_KEEP_ALIVE_MS = 32_767_000;

/** A TCP or TLS connection whose traffic shows on the client's wire. */
export class Transport {
  private readonly socket: Socket;
  private stream: Socket;
  private stage: 'connecting' | 'securing' | 'open' = 'connecting';

  constructor(
    private readonly address: Address,
    private readonly wire: Pick<Wire, 'record'>,
    private readonly port: string,
    private readonly observer: TransportObserver,
    /** From a device that has connected to us. */
    accepted?: Socket,
  ) {
    this.stream = this.socket =
      accepted ?? (observer.ended && !address.tls ? this.exactSocket() : new Socket());
    this.watch(this.socket);
    this.socket.setNoDelay(true);
    if (accepted) queueMicrotask(() => this.open());
    else this.socket.connect(address.port, address.host, () => (address.tls ? this.secure() : this.open()));
  }

  /** `shown` stands in traces for bytes that hold a secret. */
  write(bytes: Buffer, shown: Buffer = bytes, flushed?: (error?: Error | null) => void): void {
    this.wire.record(this.port, 'sent', shown);
    this.stream.write(bytes, flushed);
  }

  /** Lets the system probe the other side after this much silence, for a device that answers no request. */
  keepAlive(ms: number): void {
    this.socket.setKeepAlive(true, Math.min(Math.max(ms, 1000), MAX_KEEP_ALIVE_MS));
  }

  /** Tells the other side that nothing more will come, once all has been delivered. */
  end(): void {
    this.stream.end();
  }

  /** It no longer keeps the process alive, once all is written. */
  unref(): void {
    this.socket.unref();
  }

  /** With `discard`, bytes that are not yet delivered never will be. */
  close(reason: string, discard: boolean): void {
    this.wire.record(this.port, 'close', reason);
    if (discard) abort(this.socket);
    if (!discard || this.stream !== this.socket) this.stream.destroy();
  }

  /** Node.js takes a reset that comes with data for an orderly end, unless reading stops in between. */
  private exactSocket(): Socket {
    const buffer = Buffer.allocUnsafe(EXACT_READ_BYTES);
    const callback = (length: number): boolean => {
      this.receive(Buffer.from(buffer.subarray(0, length)));
      setImmediate(() => this.socket.resume());
      return false;
    };
    const options: SocketConstructorOpts & ConnectOpts = { onread: { buffer, callback } };
    return new Socket(options);
  }

  private receive(chunk: Buffer): void {
    this.wire.record(this.port, 'received', chunk);
    this.observer.data(chunk);
  }

  private watch(socket: Socket): void {
    // Stays attached for good: a late error without a listener would end the process.
    socket.on('error', (error) => this.observer.failed(error, this.stage));
    socket.on('close', () => this.observer.closed());
  }

  private secure(): void {
    const { host, tls } = this.address;
    this.stage = 'securing';
    try {
      const servername = isIP(host) ? undefined : host;
      this.stream = connectTls({ servername, ...tls, host, socket: this.socket }, () => this.open());
      this.watch(this.stream);
    } catch (error) {
      // A key or certificate that cannot be read.
      this.observer.failed(error instanceof Error ? error : new Error(String(error)), this.stage);
    }
  }

  /** Node.js would hand over megabytes in one go, while the editor and other devices wait. */
  private yieldTurn(): void {
    this.stream.pause();
    setImmediate(() => this.stream.resume());
  }

  private open(): void {
    this.stage = 'open';
    this.wire.record(this.port, 'open', formatAddress(this.address));
    this.stream.on('data', (chunk) => {
      const { bytesPerTurn = Infinity } = this.observer;
      if (chunk.length >= Math.min(BACKLOG_BYTES, bytesPerTurn)) this.yieldTurn();
      if (chunk.length > bytesPerTurn) this.stream.unshift(chunk.subarray(bytesPerTurn));
      this.receive(chunk.length > bytesPerTurn ? chunk.subarray(0, bytesPerTurn) : chunk);
    });
    this.stream.on('end', () => this.observer.ended?.());
    this.observer.opened();
  }
}
