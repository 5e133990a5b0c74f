import { badReply, invalidInput } from '../../errors';
import type { Channel, Verdict } from '../../link/protocol';
import type { RequestIds } from '../../link/request-ids';
import type { XmlChildren, XmlElement } from '../../xml';
import { shakeHands } from './handshake';
import { type CommandMessage, encodeCommand, type ReapiMessage } from './messages';
import { describeStatus, isFailure, isWarning, refusal } from './status';
import { COMMAND_SINCE, isAtLeast } from './tables/versions';

/** Runs at an accepting reply, ahead of the events behind it, which a promise would not. */
type OnReply = (data: XmlElement) => void;

/** Sends commands on one connection and finds their replies among the events. */
export class Commander {
  /** The negotiated protocol version. */
  version = '';

  constructor(
    readonly channel: Channel<ReapiMessage>,
    private readonly ids: RequestIds,
    private readonly warn: (text: string) => void,
  ) {}

  async open(): Promise<void> {
    this.version = await shakeHands(this.channel);
  }

  speaks(version: string): boolean {
    return isAtLeast(this.version, version);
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
      if (status && isFailure(status)) throw refusal(name, status);
      if (status && isWarning(status))
        this.warn(`${name} succeeded with a warning (${describeStatus(status)})`);
      onReply?.(message.data);
      return { result: message.data };
    };
    const bytes = encodeCommand(name, id, data, this.version);
    return this.channel.exchange({ id, bytes, preparatory, accept, bulk: name.startsWith('GETLABEL') });
  }
}

function answers(message: CommandMessage, name: string, id: string): boolean {
  // By id, since a reply may bear another name. The cartridge event has an id of its own.
  if (message.id === id) return message.name !== 'GETCARTRIDGES' || name === 'GETCARTRIDGES';
  const isAnonymous = message.id === '' && (message.name === '' || message.name === name);
  return isAnonymous && message.status !== undefined && isFailure(message.status);
}
