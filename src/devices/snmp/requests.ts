/** Single SNMP requests as promises. net-snmp is loaded with the first. */
import { createSocket, type Socket, type SocketType } from 'node:dgram';
import { isIPv6 } from 'node:net';
import type * as NetSnmp from 'net-snmp';
import { messageOf } from '../../errors';
import type { Address } from '../../link/protocol';
import { MAIN_PORT, type Wire } from '../../link/wire';
import type { SnmpAccess } from './tables/access';
import { loadSnmp } from './tables/library';
import type { Binding } from './tables/values';

/** `silent`: no answer. `unreadable`: one that cannot be decoded. `denied`: SNMPv3 has refused the account. */
export class RequestFailure extends Error {
  constructor(
    readonly kind: 'silent' | 'unreadable' | 'refused' | 'denied' | 'unreachable',
    message: string,
  ) {
    super(message);
  }

  /** The agent did answer, so another object may still be had. */
  get isAboutObject(): boolean {
    return this.kind === 'refused' || this.kind === 'unreadable';
  }
}

const COUNTER_64 = 70;
const END_OF_MIB = 130;
const NO_SUCH_NAME = 2;

function toBinding({ oid, type, value }: NetSnmp.Varbind): Binding {
  if (Number(type) === COUNTER_64 && Buffer.isBuffer(value))
    return { oid, value: parseInt(value.toString('hex'), 16) };
  return typeof value === 'number' || typeof value === 'string' || Buffer.isBuffer(value)
    ? { oid, value }
    : { oid };
}

function toFailure(error: Error): RequestFailure {
  if (error.name === 'RequestTimedOutError') return new RequestFailure('silent', 'no answer');
  if (error.name === 'RequestFailedError')
    return new RequestFailure('refused', error.message.replace(/:.*/, ''));
  if ('syscall' in error)
    return new RequestFailure('unreachable', 'code' in error ? String(error.code) : error.message);
  // The library's own words may quote the community or a digest.
  const isDenial = /digest|authentic|decrypt|user name|security level/i.test(error.message);
  return isDenial
    ? new RequestFailure('denied', 'denied')
    : new RequestFailure('unreadable', 'an answer could not be read');
}

/** One socket, with one request at a time. */
export class Requests {
  private readonly session: NetSnmp.Session;
  private socket?: Socket;
  private isClosed = false;

  private constructor(
    create: (options: object) => NetSnmp.Session,
    private readonly wire: Wire,
    readonly version: SnmpAccess['version'],
  ) {
    this.session = create({
      dgramModule: { createSocket: (type: SocketType) => (this.socket = createSocket(type)) },
    });
    const fail = (error: unknown): void => this.session.cancelRequests(new Error(messageOf(error)));
    this.session.on('error', fail);
    // What the library throws at a strange datagram would end the process.
    this.socket?.removeAllListeners('message').on('message', (bytes) => {
      try {
        this.session.onMsg(bytes);
      } catch (error) {
        fail(error);
      }
    });
  }

  static async open(
    { host, port }: Address,
    access: SnmpAccess,
    timeout: number,
    wire: Wire,
  ): Promise<Requests> {
    const { snmp, userOf } = await loadSnmp();
    const { version, community, context } = access;
    const common = { port, timeout, retries: 0, context, transport: isIPv6(host) ? 'udp6' : 'udp4' } as const;
    const create = (more: object): NetSnmp.Session =>
      version === '3'
        ? snmp.createV3Session(host, userOf(access), { ...common, ...more })
        : snmp.createSession(host, community, { ...common, ...more, version: version === '1' ? 0 : 1 });
    return new Requests(create, wire, version);
  }

  /** The objects after `oid`; none at the end of the agent's MIB. A `count` above 1 asks by GETBULK. */
  after(oid: string, count: number): Promise<Binding[]> {
    // A trace shows what was asked and answered, since the bytes hold the community.
    this.wire.record(MAIN_PORT, 'sent', Buffer.from(`${count > 1 ? 'GETBULK' : 'GETNEXT'} ${oid}`));
    return new Promise((resolve, reject) => {
      const answered = (error: Error | null, found: (NetSnmp.Varbind | NetSnmp.Varbind[])[] = []): void => {
        if (error && !('status' in error && error.status === NO_SUCH_NAME)) {
          reject(toFailure(error));
          return;
        }
        const bindings = found
          .flat()
          .filter(({ type }) => Number(type) !== END_OF_MIB)
          .map(toBinding);
        if (this.wire.tapped)
          this.wire.record(MAIN_PORT, 'received', Buffer.from(bindings.map(show).join('\n')));
        if (!error && found.flat().length === 0)
          reject(new RequestFailure('unreadable', 'an answer was empty'));
        else resolve(bindings);
      };
      if (this.isClosed) reject(new RequestFailure('unreachable', 'closed'));
      else if (count > 1) this.session.getBulk([oid], 0, count, answered);
      else this.session.getNext([oid], answered);
    });
  }

  close(): void {
    if (!this.isClosed) this.session.close();
    this.isClosed = true;
  }
}

/** As a line of an snmprec file, from which a trace can be served again. */
function show({ oid, value }: Binding): string {
  if (Buffer.isBuffer(value)) return `${oid}|4x|${value.toString('hex')}`;
  return `${oid}|${typeof value === 'number' ? 2 : value === undefined ? 5 : 6}|${value ?? ''}`;
}
