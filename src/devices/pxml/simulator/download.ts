import { createHash } from 'node:crypto';
import { createServer, type Server, type Socket } from 'node:net';

export interface Download {
  readonly bytes: number;
  readonly sha256: string;
}

/** The download port, which is closed except in download mode. It takes one file. */
export class DownloadPort {
  port = 0;
  /** The latest file. Its format is the vendor's secret, so it is only measured. */
  received?: Download;

  private server?: Server;
  private sender?: Socket;
  private timer?: NodeJS.Timeout;

  /** Finds out the port's number, and that it is free. */
  async reserve(host: string, port: number): Promise<void> {
    const server = createServer();
    await new Promise<void>((resolve, reject) => server.on('error', reject).listen(port, host, resolve));
    const address = server.address();
    this.port = typeof address === 'object' && address ? address.port : port;
    await new Promise((resolve) => server.close(resolve));
  }

  /** Opens after `bootMs`. `finished` is called when the file has come, or after `waitMs` without data. */
  open(host: string, bootMs: number, waitMs: number, finished: () => void): void {
    this.timer = setTimeout(() => {
      this.timer = setTimeout(finished, waitMs);
      this.server = createServer((socket) => this.receive(socket, finished))
        .on('error', finished)
        .listen(this.port, host);
      this.server.maxConnections = 1;
    }, bootMs);
  }

  close(): void {
    clearTimeout(this.timer);
    this.sender?.destroy();
    this.server?.close();
    this.server = this.sender = undefined;
  }

  private receive(socket: Socket, finished: () => void): void {
    const hash = createHash('sha256');
    this.sender = socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => {
      hash.update(chunk);
      this.timer?.refresh();
    });
    socket.on('end', () => {
      this.received = { bytes: socket.bytesRead, sha256: hash.digest('hex') };
      finished();
    });
  }
}
