import type { Duplex } from 'node:stream';
import { streamOf } from '../../../../family/peer-stream';
import type { Peer, PeerHandler } from '../../../../family/simulator';
import type { FileStore } from '../files';
import { PassivePort } from './passive';
import { Share } from './share';

export interface FtpAccount {
  /** Any is accepted, unless one is given. */
  readonly ftpUser?: string;
  readonly ftpPassword?: string;
}

interface Login {
  readonly username: string;
  readonly password: string;
}

/** Active mode would let a client send the simulator's files to any address. */
const UNSUPPORTED = ['PORT', 'EPRT', 'APPE', 'STOU', 'REST', 'SITE', 'AUTH'];

const ignore = (): void => undefined;
const silent = {
  child: () => silent,
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  fatal: ignore,
};

async function converse(
  control: Duplex,
  data: PassivePort,
  files: FileStore,
  account: FtpAccount,
): Promise<void> {
  const { default: FtpServer } = await import('@electerm/ftp-srv');
  const server = new FtpServer({
    log: silent,
    endOnProcessSignal: false,
    blacklist: UNSUPPORTED,
    pasv_url: '-',
  });
  // The connection ends with its stream; the library's own farewell would leave a timer.
  server.disconnectClient = () => Promise.resolve();
  server.on('connect', ({ connection }: { connection: object }) => {
    Object.defineProperty(connection, 'connector', { get: () => data, set: ignore });
  });
  server.on('login', (login: Login, admit: (home: object) => void, refuse: (error: Error) => void) => {
    const { ftpUser = login.username, ftpPassword = login.password } = account;
    if (login.username === ftpUser && login.password === ftpPassword) admit({ fs: new Share(files) });
    else refuse(new Error('Login incorrect'));
  });
  server.server.emit('connection', Object.assign(control, { address: () => null }));
}

/** Hands a client to an FTP server library. */
export function admitFtpClient(peer: Peer, host: string, files: FileStore, account: FtpAccount): PeerHandler {
  const data = new PassivePort(host);
  const { stream, handler } = streamOf(peer);
  stream.on('close', () => data.abort());
  converse(stream, data, files, account).catch(() => peer.close());
  return handler;
}
