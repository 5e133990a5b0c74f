import { whyUnsendable } from '../xml';
import { DeviceClient, type SessionHost } from '../link/device-client';
import { invalidInput } from '../errors';
import { type ClientOptions, toSettings } from '../link/options';
import type { Channel } from '../link/protocol';
import { RequestIds } from '../link/request-ids';
import type { PxmlMessage } from './messages';
import { PXML_PORT } from './ports';
import { Requester } from './requester';
import { PxmlSession } from './session';

export interface PxmlOptions extends ClientOptions {
  /** The printer's telnet root password; empty as delivered. */
  readonly password?: string;
}

const ONE_CLIENT = 'The printer allows one management connection: close any other program that uses it';
const ADVICE = {
  refused: `Check the port, and that PXML is enabled. ${ONE_CLIENT}`,
  silent:
    'The printer is probably set to UCP: select PXML under System > Printer Mgmt > Mgmt Protocol. ' +
    'If it is set to PXML, another program may hold its one management connection',
  hungUp: ONE_CLIENT,
};

/** A Printronix printer, through its PXML management port. */
export class PxmlClient extends DeviceClient<PxmlMessage, PxmlSession> {
  private readonly ids = new RequestIds();
  // Truly private, so that logging the client cannot show it.
  readonly #password: string | undefined;

  constructor(options: PxmlOptions) {
    super(toSettings(options, PXML_PORT), ADVICE);
    const problem = whyUnsendable(options.password ?? '');
    if (problem) throw invalidInput(`password ${problem}.`);
    this.#password = options.password === '' ? undefined : options.password;
  }

  protected createSession(channel: Channel<PxmlMessage>, host: SessionHost): PxmlSession {
    return new PxmlSession(new Requester(channel, this.ids, this.#password), host);
  }
}
