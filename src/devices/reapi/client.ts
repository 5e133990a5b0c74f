import type { RunOptions } from '../../actions/action';
import { check } from '../../actions/check';
import { invalidInput } from '../../errors';
import { DeviceClient, type SessionHost } from '../../link/device-client';
import type { EventListener, Interest } from '../../link/event-hub';
import { Lane } from '../../link/lane';
import { type ClientOptions, portField, toSettings } from '../../link/options';
import type { Address, Channel } from '../../link/protocol';
import { RequestIds } from '../../link/request-ids';
import { wireName } from './events';
import { type FtpSession, type FtpTarget, withFtp } from './files/ftp';
import { JobContents } from './job-contents';
import type { StopRecord } from './job-tracker';
import type { ReapiMessage } from './messages';
import { type JobChangeHook, ReapiSession } from './session';
import { FTP_PORT, REAPI_PORT } from './tables/versions';

export interface ReapiOptions extends ClientOptions {
  readonly ftpPort?: number;
  readonly ftpUser?: string;
  readonly ftpPassword?: string;
  /** An `ftpPort` that it names takes the place of the option. */
  readonly locate?: () => Promise<CoderAddress>;
}

export interface CoderAddress extends Address {
  readonly ftpPort?: number;
}

/** The one known account: a UP's manual names this user, and takes any password with an @ in it. */
const FTP_USER = 'File';
const FTP_PASSWORD = 'markline@';

const ADVICE = {
  refused: `Check the address and the port (REA-PI listens on ${REAPI_PORT}), and that the device has started`,
  silent: `Check that this is the REA-PI port (${REAPI_PORT}) of a REA JET device, and restart the device`,
  hungUp: 'It may be starting up or have too many clients; otherwise check the port number',
};

/** A REA JET coder or laser, through REA-PI. */
export class ReapiClient extends DeviceClient<ReapiMessage, ReapiSession> {
  private readonly ids = new RequestIds();
  private readonly lastStop: StopRecord = { at: -Infinity };
  private readonly contents = new JobContents();
  private readonly hooks = new Set<JobChangeHook>();
  private readonly lane = new Lane(this.timeout);
  private readonly heartbeat: number;
  private readonly locateFtp: () => Promise<FtpTarget>;

  constructor(options: ReapiOptions) {
    const settings = toSettings(options, REAPI_PORT);
    super(settings, ADVICE);
    this.heartbeat = settings.heartbeat;
    const port = check(portField, options.ftpPort ?? FTP_PORT, 'ftpPort');
    const account = { user: options.ftpUser || FTP_USER, password: options.ftpPassword || FTP_PASSWORD };
    if (/[\0\r\n]/.test(account.user + account.password))
      throw invalidInput('the FTP user and password must each be one line of text.');
    this.locateFtp = async () => {
      const { host, ftpPort = port }: CoderAddress = await settings.locate();
      return { ...account, address: { host, port: ftpPort }, timeout: this.timeout, wire: this.wire };
    };
  }

  override get queued(): number {
    return super.queued + this.lane.length;
  }

  /** Lets the hook read the old job before this client replaces it, until the returned function is called. */
  beforeJobChange(hook: JobChangeHook): () => void {
    this.hooks.add(hook);
    return () => this.hooks.delete(hook);
  }

  /** Queues work on the device's files. `what` names it in errors. */
  overFtp<Result>(
    what: string,
    { signal }: RunOptions,
    work: (session: FtpSession) => Promise<Result>,
  ): Promise<Result> {
    return this.lane.run({
      signal,
      kind: 'ftp',
      run: async (stop) => withFtp(await this.locateFtp(), what, stop, work),
    });
  }

  override async close(): Promise<void> {
    await Promise.all([this.lane.close(), super.close()]);
  }

  override subscribe(interest: Interest, listener: EventListener): () => void {
    const events = interest.events?.map((event) => (event === 'connection' ? event : wireName(event)));
    return super.subscribe({ ...interest, events }, listener);
  }

  protected createSession(channel: Channel<ReapiMessage>, host: SessionHost): ReapiSession {
    const { ids, lastStop, contents, hooks: beforeJobChange, heartbeat } = this;
    return new ReapiSession(channel, host, { ids, lastStop, contents, beforeJobChange, heartbeat });
  }
}
