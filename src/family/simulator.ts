import { createServer, type Server, type Socket } from 'node:net';
import { type SecureContext, TLSSocket } from 'node:tls';
import { invalidInput } from '../errors';
import type { PlainObject } from '../xml';
import { type AnySwitches, Switches } from './switches';

export interface ListenOptions {
  /** Loopback by default. */
  readonly host?: string;
  /** A free port by default. */
  readonly port?: number;
}

/** A client's connection, as a simulated device sees it. */
export interface Peer {
  write(data: string | Buffer): void;
  /** Hangs up once all that was written has gone out. */
  end(): void;
  close(): void;
  /** While it is held, what the client sends stays in the network. */
  hold(isHeld: boolean): void;
}

export interface PeerHandler {
  data(chunk: Buffer): void;
  /** `wasReset`: the client has discarded what it had not delivered. */
  closed(wasReset?: boolean): void;
}

/** Something on a product that a camera can read. */
export interface Marking {
  /** A coder's object, or a barcode's number on its label. */
  readonly name: string;
  readonly data: string;
}

export const LOOPBACK = '127.0.0.1';
export const MAX_PRINT_RECORDS = 100_000;
const MAX_UNREAD_BYTES = 64 * 1024 * 1024;
const MAX_PEERS = 1000;

/** What all simulated devices share: real sockets, a cable, a power switch and a record of their prints. */
export abstract class Simulator<Print extends object = object> {
  host = LOOPBACK;
  /** The main port, once started. */
  port = 0;
  /** All prints since the simulator was made; `printed` keeps only the latest. */
  printCount = 0;
  /** Told of each print, for a record that has no limit. */
  onPrint?(print: Print): void;

  readonly switches: AnySwitches = new Switches({});

  protected powered = true;
  protected plugged = true;
  private records: Print[] = [];
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly cameras = new Set<(markings: Marking[]) => void>();
  private cableTimer?: NodeJS.Timeout;
  private bootTimer?: NodeJS.Timeout;

  /** Raises a fault by name or code; without one, the device's most common fault. */
  abstract raiseFault(fault?: string): void;
  abstract clearFault(): void;
  /** What can be read on a print, the likeliest to be its unique code first. */
  protected markingsOf?(print: Print): Marking[];
  protected abstract describe(): PlainObject;
  protected abstract listen(port: number): Promise<number>;
  /** Stops all activity and forgets what a power cut erases. */
  protected abstract powerOff(): void;

  async start({ host = LOOPBACK, port = 0 }: ListenOptions = {}): Promise<this> {
    this.host = host;
    try {
      this.port = await this.listen(port);
    } catch (error) {
      await this.close();
      throw error;
    }
    return this;
  }

  get state(): PlainObject {
    const { plugged, powered, printCount } = this;
    const switches = this.switches.changed;
    return {
      plugged,
      powered,
      printCount,
      ...this.describe(),
      ...(Object.keys(switches).length > 0 && { switches }),
    };
  }

  /** What really came out, oldest first. */
  get printed(): readonly Print[] {
    return this.records.slice(-MAX_PRINT_RECORDS);
  }

  get lastPrint(): Print | undefined {
    return this.records.at(-1);
  }

  /** Shows each print to a camera, until the returned function is called. Throws `INVALID_INPUT` if it has none to show. */
  showTo(camera: (markings: Marking[]) => void): () => void {
    if (!this.markingsOf) throw invalidInput('only a simulated coder or label printer can be watched.');
    this.cameras.add(camera);
    return () => this.cameras.delete(camera);
  }

  /** Open connections fall silent without closing, as they do when a cable is pulled. */
  unplug(durationMs?: number): void {
    clearTimeout(this.cableTimer);
    this.plugged = false;
    if (durationMs !== undefined) this.cableTimer = setTimeout(() => this.plug(), durationMs);
  }

  plug(): void {
    clearTimeout(this.cableTimer);
    // Their streams have a hole in them, which real TCP would never deliver.
    if (!this.plugged) this.dropConnections();
    this.plugged = true;
  }

  powerCycle(bootMs: number): void {
    clearTimeout(this.bootTimer);
    this.powered = false;
    this.dropConnections();
    this.powerOff();
    this.bootTimer = setTimeout(() => (this.powered = true), bootMs);
  }

  dropConnections(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  async close(): Promise<void> {
    clearTimeout(this.cableTimer);
    clearTimeout(this.bootTimer);
    this.powered = false;
    this.dropConnections();
    this.powerOff();
    await Promise.all(
      this.servers.splice(0).map((server) => new Promise((resolve) => server.close(resolve))),
    );
  }

  protected record(print: Print): void {
    this.printCount++;
    if (this.records.push(print) >= 2 * MAX_PRINT_RECORDS)
      this.records = this.records.slice(MAX_PRINT_RECORDS);
    this.onPrint?.(print);
    for (const camera of this.cameras) camera(this.markingsOf?.(print) ?? []);
  }

  /** Listens on a port and resolves to its number. `accept` turns a client away by returning nothing. */
  protected async serve(
    port: number,
    accept: (peer: Peer) => PeerHandler | undefined,
    secureContext?: SecureContext,
  ): Promise<number> {
    const server = createServer((socket) =>
      this.admit(secureContext ? new TLSSocket(socket, { isServer: true, secureContext }) : socket, accept),
    );
    server.maxConnections = MAX_PEERS;
    this.servers.push(server);
    await new Promise<void>((resolve, reject) => server.on('error', reject).listen(port, this.host, resolve));
    const address = server.address();
    return typeof address === 'object' && address ? address.port : port;
  }

  private admit(socket: Socket, accept: (peer: Peer) => PeerHandler | undefined): void {
    socket.on('error', () => socket.destroy()).setNoDelay(true);
    const peer: Peer = {
      write: (data) => {
        if (socket.writableLength > MAX_UNREAD_BYTES) socket.destroy();
        if (this.plugged && socket.writable) socket.write(data);
      },
      end: () => socket.destroySoon(),
      close: () => socket.destroy(),
      hold: (isHeld) => (isHeld ? socket.pause() : socket.resume()),
    };
    const handler = this.plugged && this.powered ? accept(peer) : undefined;
    if (!handler) {
      socket.destroy();
      return;
    }
    this.sockets.add(socket);
    socket.on('data', (chunk) => {
      if (this.plugged) handler.data(chunk);
    });
    socket.on('close', (hadError) => {
      this.sockets.delete(socket);
      handler.closed(hadError);
    });
  }
}

export type AnySimulator = Simulator;

/** Compares names as people type them: `paperOut`, `Paper Out` and `PAPER_OUT` are the same. */
export function sameName(first: string, second: string): boolean {
  const fold = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  return fold(first) === fold(second);
}
