import { DeviceClient, type SessionHost } from '../link/device-client';
import type { EventListener, Interest } from '../link/event-hub';
import { type ClientOptions, toSettings } from '../link/options';
import type { Channel } from '../link/protocol';
import { RequestIds } from '../link/request-ids';
import { Commander } from './commander';
import { wireName } from './events';
import type { StopRecord } from './job-tracker';
import type { ReapiMessage } from './messages';
import { ReapiSession } from './session';
import { REAPI_PORT } from './versions';

export type ReapiOptions = ClientOptions;

const ADVICE = {
  refused: `Check the address and the port (REA-PI listens on ${REAPI_PORT}), and that the device has started`,
  silent: `Check that this is the REA-PI port (${REAPI_PORT}) of a REA JET device, and restart the device`,
  hungUp: 'It may be starting up or have too many clients; otherwise check the port number',
};

/** A REA JET coder or laser, through REA-PI. */
export class ReapiClient extends DeviceClient<ReapiMessage, ReapiSession> {
  private readonly ids = new RequestIds();
  private readonly lastStop: StopRecord = { at: -Infinity };

  constructor(options: ReapiOptions) {
    super(toSettings(options, REAPI_PORT), ADVICE);
  }

  override subscribe(interest: Interest, listener: EventListener): () => void {
    const events = interest.events?.map((event) => (event === 'connection' ? event : wireName(event)));
    return super.subscribe({ ...interest, events }, listener);
  }

  protected createSession(channel: Channel<ReapiMessage>, host: SessionHost): ReapiSession {
    return new ReapiSession(new Commander(channel, this.ids, (text) => host.warn(text)), this.lastStop, host);
  }
}
