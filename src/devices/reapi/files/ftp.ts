/** One FTP login for each action, so that no idle connection has to be kept alive. */
import type { Client } from 'basic-ftp';
import { MarklineError, messageOf, notSent, outcomeUnknown } from '../../../errors';
import type { Address } from '../../../link/protocol';
import { WITHDRAWN } from '../../../link/request-queue';
import { explainConnectError, formatAddress } from '../../../link/socket';
import { MASK, type Wire } from '../../../link/wire';

export interface FtpTarget {
  readonly address: Address;
  readonly user: string;
  readonly password: string;
  readonly timeout: number;
  readonly wire: Wire;
}

export interface FtpSession {
  readonly ftp: Client;
  /** To be called before the first step that a user could notice. A failure before it is `NOT_SENT`. */
  readonly commit: () => void;
}

const PORT = 'ftp';
/** Whether FTP starts in the share or above it is not documented. */
const SHARE = 'rea-jet';
const NOT_LOGGED_IN = 530;
/** These say that a connection failed, not that the device refused. */
const CONNECTION_FAILED = [421, 425, 426];

/** The FTP code with which the device said no, if it did. */
export function refusalCode(error: unknown): number | undefined {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return typeof code === 'number' && !CONNECTION_FAILED.includes(code) ? code : undefined;
}

export async function unlessFtpRefused<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) => {
    if (refusalCode(error) === undefined) throw error;
    return undefined;
  });
}

function trace(ftp: Client, wire: Wire): void {
  ftp.ftp.log = (line) => {
    const [, direction, text = ''] = /^([<>]) (.*)$/s.exec(line) ?? [];
    const shown = text.replace(/^(USER|PASS) .*/s, `$1 ${MASK}`).replace(/^(331|230) .*/gm, '$1');
    if (direction) wire.record(PORT, direction === '>' ? 'sent' : 'received', Buffer.from(shown));
  };
}

async function logIn(ftp: Client, { address, user, password, wire }: FtpTarget): Promise<void> {
  await ftp.connect(address.host, address.port).catch((error: unknown) => {
    const cause = error instanceof Error ? error : new Error(String(error));
    throw notSent(explainConnectError(cause, address, 'Check the FTP port in the device settings'));
  });
  wire.record(PORT, 'open', formatAddress(address));
  await ftp.login(user, password);
  await ftp.send('TYPE I');
  await unlessFtpRefused(ftp.cd(SHARE));
}

function explain(error: unknown, what: string, committed: boolean): MarklineError {
  if (error instanceof MarklineError) return error;
  const code = refusalCode(error);
  const message = messageOf(error).trim();
  if (code === NOT_LOGGED_IN) {
    // The device's own words may repeat the user's name.
    const text = 'the FTP login was refused. Check the FTP user and password in the device settings.';
    return new MarklineError('DEVICE_REFUSED', text, { code });
  }
  if (code !== undefined) {
    const text = `${what} was refused (${message}). Check the path; the list action shows what is there.`;
    return new MarklineError('DEVICE_REFUSED', text, { code, message });
  }
  const problem = `the FTP connection broke during ${what} (${message})`;
  return committed ? outcomeUnknown(problem) : notSent(`${problem}, and no file was changed`);
}

/** `what` names the work in errors, such as `reading jobs/a.job`. */
export async function withFtp<Result>(
  target: FtpTarget,
  what: string,
  signal: AbortSignal,
  work: (session: FtpSession) => Promise<Result>,
): Promise<Result> {
  const { Client } = await import('basic-ftp');
  if (signal.aborted) throw notSent(WITHDRAWN);
  // Data connections go to the device itself, whatever address it names.
  const ftp = new Client(target.timeout, { allowSeparateTransferHost: false });
  const close = (): void => ftp.close();
  let committed = false;
  trace(ftp, target.wire);
  signal.addEventListener('abort', close);
  try {
    await logIn(ftp, target);
    return await work({ ftp, commit: () => (committed = true) });
  } catch (error) {
    throw explain(error, what, committed);
  } finally {
    signal.removeEventListener('abort', close);
    close();
    target.wire.record(PORT, 'close', 'done');
  }
}
