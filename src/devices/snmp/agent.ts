import { MarklineError, notSent } from '../../errors';
import type { Address } from '../../link/protocol';
import { explainUnreachable, formatAddress } from '../../link/socket';
import type { Wire } from '../../link/wire';
import type { SnmpAccess } from './tables/access';
import { missingAlgorithm } from './tables/library';
import { RequestFailure, Requests } from './requests';
import { type Binding, MIB_2 } from './tables/values';

/** A datagram may be lost, so the timeout is spent on several tries. They only read. */
const TRIES = 3;
const BULK = 25;
/** The uptime first. An account may be shown only a part of mib-2. */
const LANDMARKS = ['1.3', '25.3.2.1.5', '43', '1'].map((oid) => `${MIB_2}.${oid}`);

/** Only an object shows that the account can read: a refusal is an answer too. */
async function readAnything(requests: Requests): Promise<void> {
  let failure: RequestFailure | undefined;
  for (const oid of LANDMARKS) {
    try {
      if ((await requests.after(oid, 1)).length > 0) return;
    } catch (error) {
      if (!(error instanceof RequestFailure) || !error.isAboutObject) throw error;
      failure ??= error;
    }
  }
  throw failure ?? new RequestFailure('refused', 'no objects');
}

/** A printer's SNMP agent, and what has been learnt of the requests that it can take. */
export class Agent {
  private requests?: Requests;
  private address?: Address;
  private takesBulk = true;
  private isClosed = false;
  // Truly private, so that logging cannot show the secrets.
  readonly #access: SnmpAccess;

  constructor(
    private readonly locate: () => Address | Promise<Address>,
    access: SnmpAccess,
    private readonly timeout: number,
    private readonly wire: Wire,
  ) {
    this.#access = access;
  }

  /** Resolves to the version in which the agent gives an object. Fails with a `MarklineError`. */
  async greet(): Promise<string> {
    const { version } = this.#access;
    const missing = missingAlgorithm(this.#access);
    if (missing) throw new MarklineError('NOT_SENT', missing);
    let failure = new RequestFailure('silent', 'no answer');
    for (let attempt = 1; attempt <= TRIES && failure.kind === 'silent'; attempt++) {
      // Some printers know only version 1, and ignore all else.
      const wanted =
        attempt === 1
          ? (this.requests?.version ?? version)
          : attempt === TRIES && version === '2c'
            ? '1'
            : version;
      try {
        await readAnything(await this.open(wanted));
        return wanted;
      } catch (error) {
        if (!(error instanceof RequestFailure)) throw error;
        failure = error;
      }
    }
    this.hangUp();
    throw this.explain(failure);
  }

  /** One step of a walk. A `RequestFailure` is about this object; the agent itself still answers. */
  readonly step = async (oid: string): Promise<Binding[]> => {
    const ask = async (count: number): Promise<Binding[]> => (await this.open()).after(oid, count);
    const isBulk = this.takesBulk && this.requests?.version !== '1';
    try {
      return await ask(isBulk ? BULK : 1);
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error;
      if (!error.isAboutObject) await this.greet();
      // Silence may have been a lost datagram.
      const again = isBulk && error.kind === 'silent' ? await ask(BULK).catch(() => undefined) : undefined;
      this.takesBulk &&= again !== undefined;
      return again ?? ask(1);
    }
  };

  close(): void {
    this.isClosed = true;
    this.hangUp();
  }

  private hangUp(): void {
    this.requests?.close();
    this.requests = undefined;
    this.takesBulk = true;
  }

  private async open(version = this.requests?.version ?? this.#access.version): Promise<Requests> {
    if (this.requests?.version !== version && !this.isClosed) {
      this.address = await this.locate();
      const opened = await Requests.open(
        this.address,
        { ...this.#access, version },
        Math.ceil(this.timeout / TRIES),
        this.wire,
      );
      this.requests?.close();
      this.requests = opened;
    }
    if (this.requests && !this.isClosed) return this.requests;
    this.hangUp();
    throw notSent('the connection was closed or redeployed');
  }

  private explain({ kind, message }: RequestFailure): MarklineError {
    const address = this.address ?? { host: '', port: 0 };
    const isV3 = this.#access.version === '3';
    if (kind === 'unreachable') return new MarklineError('NOT_SENT', explainUnreachable(address, message));
    const account = isV3 ? 'the user, the passwords and their protocols' : 'the community';
    if (kind === 'unreadable')
      return new MarklineError(
        'BAD_REPLY',
        `${formatAddress(address)} answers, but not in SNMP that can be read. Check the port and the version`,
      );
    if (kind === 'refused') {
      const rights = isV3
        ? "the user's read access, its security level and the context"
        : "the community's read access";
      return new MarklineError(
        'DEVICE_REFUSED',
        `${formatAddress(address)} lets this SNMP account read nothing (${message}). Check ${rights}`,
      );
    }
    return kind === 'denied'
      ? new MarklineError(
          'DEVICE_REFUSED',
          `${formatAddress(address)} refused the SNMP account. Check ${account}`,
        )
      : new MarklineError(
          'NOT_SENT',
          `${formatAddress(address)} does not answer SNMP. Check the address, ${account}, and that SNMP is enabled`,
        );
  }
}
