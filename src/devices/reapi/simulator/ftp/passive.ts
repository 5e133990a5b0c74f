import { createServer, type Server, type Socket } from 'node:net';

const CONNECT_MS = 5000;

/**
 * The data connection of one FTP client. The library's own listens on every address, ends the process
 * at a reset, and discards what it has not yet sent.
 */
export class PassivePort {
  socket?: Socket;
  private server?: Server;
  private connected?: Promise<Socket | undefined>;

  constructor(private readonly host: string) {}

  async setup(): Promise<{ ip: string; port: number }> {
    this.end();
    const server = (this.server = createServer());
    this.connected = new Promise((resolve) => {
      setTimeout(resolve, CONNECT_MS, undefined).unref();
      server.once('connection', (socket) => {
        server.close();
        resolve((this.socket = socket.on('error', () => socket.destroy())));
      });
    });
    await new Promise<void>((resolve, reject) => server.on('error', reject).listen(0, this.host, resolve));
    const address = server.address();
    return { ip: this.host, port: typeof address === 'object' && address ? address.port : 0 };
  }

  async waitForConnection(): Promise<void> {
    if (!(await this.connected)) throw new Error('No data connection');
  }

  /** After a transfer. */
  end(): void {
    this.server?.close();
    this.socket?.resume().destroySoon();
    this.connected = undefined;
  }

  abort(): void {
    this.end();
    this.socket?.destroy();
  }
}
