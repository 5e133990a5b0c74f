import type { SessionHost } from '../link/device-client';
import { hasCode } from '../errors';
import type { Session } from '../link/protocol';
import { type PxmlMessage, PxmlReader } from './messages';
import { PROBE, type Requester } from './requester';

/** One connection to a printer's management port. */
export class PxmlSession implements Session<PxmlMessage> {
  readonly reader = new PxmlReader();
  /** The most messages that a panel reply has had, so that later ones need not wait for more. */
  displayLines?: number;

  constructor(
    readonly requester: Requester,
    private readonly host: SessionHost,
  ) {}

  /** PXML has no handshake, but an open port proves nothing: with UCP selected it never answers. */
  async open(): Promise<void> {
    try {
      await this.requester.greet();
    } catch (error) {
      // Any other refusal still shows that the printer speaks PXML.
      if (!hasCode(error, 'DEVICE_REFUSED') || /port error/i.test(error.message)) throw error;
    }
  }

  upkeep(): Promise<void> {
    return Promise.resolve();
  }

  ping(): Promise<unknown> {
    return this.requester.ask(PROBE);
  }

  receive(message: PxmlMessage): void {
    if (this.requester.takePart(message) || message.requestId === undefined) return;
    this.host.warn(`ignored an answer (<${message.body.name}>) that no request was waiting for`);
  }
}
