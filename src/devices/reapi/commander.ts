import { badReply, ConnectionLost, hasCode, invalidInput } from '../../errors';
import type { Channel, Verdict } from '../../link/protocol';
import type { RequestIds } from '../../link/request-ids';
import type { XmlChildren, XmlElement } from '../../xml';
import { shakeHands } from './handshake';
import { type CommandMessage, encodeCommand, type ReapiMessage } from './messages';
import { describeStatus, isFailure, isUnchanged, isWarning, refusal, type Status } from './status';
import { COMMAND_SINCE, isAtLeast } from './tables/versions';

/** Runs at an accepting reply, ahead of the events behind it, which a promise would not. */
type OnReply = (data: XmlElement, status: Status | undefined) => void;

export interface CommanderObserver {
  warn(text: string): void;
  answered(): void;
  /** A request of the user's was refused, perhaps for a state that nobody knew of. */
  refused(): void;
}

/** Known to be answered by real firmware, which `GETPRINTSTATUS` is not. */
export const PROBE = 'GETDATETIME';

/** These have reached their aim when the device finds nothing to change. */
const SETTERS = ['SETLABELCONTENT', 'SETLABELOBJECT', 'SETJOBANDDATA'];

/**
 * The device answered a later request, but not this one. The connection stays. As after a loss, only the link
 * knows whether anything of the user's request had been written by then.
 */
export class Ignored extends ConnectionLost {
  constructor(command: string) {
    super(`the device ignored ${command}, though it answers other requests`);
  }
}

export function isDeclined(error: unknown): error is Error {
  return error instanceof Ignored || hasCode(error, 'DEVICE_REFUSED');
}

/** Resolves to nothing when the device refuses or ignores the request. */
export function unlessDeclined<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) => {
    if (isDeclined(error)) return undefined;
    throw error;
  });
}

/** Sends commands on one connection and finds their replies among the events. */
export class Commander {
  /** The negotiated protocol version. */
  version = '';
  /** Set while the requests are the heartbeat's. */
  isRoutine = false;
  /** The probes that were sent behind a slow request, and have no answer yet. */
  private readonly probes = new Set<string>();

  constructor(
    readonly channel: Channel<ReapiMessage>,
    private readonly ids: RequestIds,
    private readonly observer: CommanderObserver,
  ) {}

  async open(): Promise<void> {
    this.version = await shakeHands(this.channel);
  }

  speaks(version: string): boolean {
    return isAtLeast(this.version, version);
  }

  has(command: string): boolean {
    return this.speaks(COMMAND_SINCE.get(command) ?? this.version);
  }

  /** Whether the message answers a probe, and so is of no further use. */
  takeProbeReply({ id, name }: CommandMessage): boolean {
    return name !== 'GETCARTRIDGES' && this.probes.delete(id);
  }

  /** Refuses a command, or anything else with its version given, that the device is too old for. */
  require(what: string, version = COMMAND_SINCE.get(what)): void {
    if (version === undefined || this.speaks(version)) return;
    throw invalidInput(
      `${what} needs REA-PI ${version}, but the device speaks ${this.version}. Update its firmware.`,
    );
  }

  /** Sends a command that the user asked for, and resolves to its reply's `Data`. */
  send(name: string, data: XmlChildren = [], onReply?: OnReply): Promise<XmlElement> {
    return this.exchange(name, data, false, onReply);
  }

  /** Sends a command that only leads up to the user's. */
  prepare(name: string, data: XmlChildren = [], onReply?: OnReply): Promise<XmlElement> {
    return this.exchange(name, data, true, onReply);
  }

  private exchange(
    name: string,
    data: XmlChildren,
    preparatory: boolean,
    onReply?: OnReply,
  ): Promise<XmlElement> {
    const id = this.ids.next();
    const accept = (message: ReapiMessage): Verdict<XmlElement> => {
      if (message.kind !== 'command' || !answers(message, name, id)) return 'other';
      const { status } = message;
      // The manual's GETDATETIME reply has no status; a change without one is not confirmed.
      if (!status && !name.startsWith('GET')) throw badReply(`the reply to ${name} has no status code`);
      this.observer.answered();
      if (status && isFailure(status) && !(isUnchanged(status) && SETTERS.includes(name))) {
        if (!preparatory) this.observer.refused();
        throw refusal(name, status);
      }
      if (status && isWarning(status))
        this.observer.warn(`${name} succeeded with a warning (${describeStatus(status)})`);
      onReply?.(message.data, status);
      return { result: message.data };
    };
    const bytes = encodeCommand(name, id, data, this.version);
    let probe: string | undefined;
    const chase = (): void => void (probe = this.sendProbe());
    const timer = name === PROBE ? undefined : setTimeout(chase, this.channel.timeout / 2);
    const ifUnanswered = (): Error | undefined =>
      probe === undefined || this.probes.has(probe) ? undefined : new Ignored(name);
    return this.channel
      .exchange({
        id,
        bytes,
        preparatory,
        routine: this.isRoutine,
        accept,
        ifUnanswered,
        bulk: name.startsWith('GETLABEL'),
      })
      .finally(() => clearTimeout(timer));
  }

  private sendProbe(): string {
    const id = this.ids.next();
    this.probes.add(id);
    // A failed write ends the connection, and the request with it.
    this.channel
      .write({ bytes: encodeCommand(PROBE, id, [], this.version), preparatory: true })
      .catch(() => undefined);
    return id;
  }
}

function answers(message: CommandMessage, name: string, id: string): boolean {
  // By id, since a reply may bear another name. The cartridge event has an id of its own.
  if (message.id === id) return message.name !== 'GETCARTRIDGES' || name === 'GETCARTRIDGES';
  const isAnonymous = message.id === '' && (message.name === '' || message.name === name);
  return isAnonymous && message.status !== undefined && isFailure(message.status);
}
