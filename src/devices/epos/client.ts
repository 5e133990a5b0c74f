import type { ConnectionOptions } from 'node:tls';
import * as v from 'valibot';
import type { RunOptions, Share } from '../../actions/action';
import { check } from '../../actions/check';
import { choice, wholeNumber } from '../../actions/fields';
import { DeviceClient, type SessionHost } from '../../link/device-client';
import { Lane } from '../../link/lane';
import { type ClientOptions, toSettings } from '../../link/options';
import type { Address, Channel } from '../../link/protocol';
import { giveWay } from '../../link/slices';
import { formatAddress } from '../../link/socket';
import { addressFor } from '../../link/tls';
import { ThreadPool } from '../../link/threads/pool';
import type { XmlElement } from '../../xml';
import {
  DEFAULT_PAPER_WIDTH,
  EPOS_PORTS,
  type EposTransport,
  isHttp,
  isSecure,
  TRANSPORTS,
} from './tables/constants';
import { compose, type ComposeSettings, isQuick } from './document/compose';
import type { Given } from './document/source';
import type { WrittenDocument } from './document/written';
import { DeviceSession } from './session/device-session';
import { HttpSession } from './session/http-session';
import type { EposSession } from './session/session';
import { Standing } from './session/standing';

export interface EposOptions extends ClientOptions {
  /** `tcp` by default. `http` and `https` only print and display. */
  readonly transport?: EposTransport;
  /** For `tls` and `https`. The certificate is checked unless these say otherwise. */
  readonly tls?: ConnectionOptions;
  /** The printable width in dots. */
  readonly paperWidth?: number;
  /** Keeps the client id, so that the next run can free the devices that a crash left locked. */
  readonly idFile?: string;
}

export interface DocumentOrder {
  readonly given: Given;
  readonly settings: ComposeSettings;
  readonly share: Share;
}

const composers = new ThreadPool<ComposeSettings, WrittenDocument>(
  require.resolve('./document/compose-thread'),
);

export const transportField = v.optional(choice(TRANSPORTS), 'tcp');
export const paperWidthField = v.optional(wholeNumber(192, 1024), DEFAULT_PAPER_WIDTH);

const DEVICE_ADVICE = {
  refused:
    'Check that ePOS-Device is enabled on the printer. Many models have only the transports http and https',
  silent: 'Check the port and the transport: tcp is on 8009, tls on 8143',
  hungUp: 'Check the port and the transport: tcp is on 8009, tls on 8143',
};
const HTTP_ADVICE = {
  refused: 'Check the port, and that ePOS-Print is enabled on the printer',
  silent: 'Check the port and the transport: http is on 80, https on 443',
  hungUp: 'Check the port and the transport: http is on 80, https on 443',
};

/** An Epson TM printer with its peripherals. */
export class EposClient extends DeviceClient<XmlElement, EposSession> {
  readonly transport: EposTransport;
  readonly paperWidth: number;
  /** What is open, and who holds it. */
  readonly standing: Standing;
  private readonly located: { address?: Address };
  private readonly closing = new AbortController();
  private readonly composing = new Lane(Infinity);

  constructor(options: EposOptions) {
    const transport = check(transportField, options.transport, 'transport');
    const settings = toSettings(options, EPOS_PORTS[transport]);
    const located: { address?: Address } = {};
    const locate = async (): Promise<Address> =>
      (located.address = addressFor(await settings.locate(), isSecure(transport), options.tls));
    super({ ...settings, locate }, isHttp(transport) ? HTTP_ADVICE : DEVICE_ADVICE);
    this.located = located;
    this.transport = transport;
    this.paperWidth = check(paperWidthField, options.paperWidth, 'paperWidth');
    this.standing = new Standing(options.idFile, (text) => this.warn(text));
  }

  /** Aborts when the client closes. */
  get lifetime(): AbortSignal {
    return this.closing.signal;
  }

  override get queued(): number {
    return super.queued + this.composing.length;
  }

  /** Nothing overtakes a job that is still being composed. */
  override enqueue<Result>(
    work: (session: EposSession) => Promise<Result>,
    options: RunOptions = {},
  ): Promise<Result> {
    if (this.composing.isIdle) return super.enqueue(work, options);
    return this.inTurn(() => Promise.resolve(work), options);
  }

  /** Away from the event loop, unless it is quick. */
  async compose(given: Given, settings: ComposeSettings, signal: AbortSignal): Promise<WrittenDocument> {
    await giveWay();
    return isQuick(given) ? compose(given, settings) : composers.run(this, given, settings, signal);
  }

  /** Composes a document, and queues the work that sends it. */
  enqueueDocument<Result>(
    { given, settings, share }: DocumentOrder,
    work: (session: EposSession, document: WrittenDocument) => Promise<Result>,
    options: RunOptions,
  ): Promise<Result> {
    return this.inTurn(async (stop) => {
      const document = await this.compose(given, settings, stop);
      share.growTo(document.xml.length);
      return (session) => work(session, document);
    }, options);
  }

  override async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.composing.close().then(() => composers.leave(this)), super.close()]);
    await this.standing.saved();
  }

  private async inTurn<Result>(
    prepare: (stop: AbortSignal) => Promise<(session: EposSession) => Promise<Result>>,
    options: RunOptions,
  ): Promise<Result> {
    // The turn ends when the work is queued, not when it is done.
    const { queued } = await this.composing.run({
      signal: options.signal,
      kind: 'compose',
      run: async (stop) => ({ queued: super.enqueue(await prepare(stop), options) }),
    });
    return queued;
  }

  protected createSession(channel: Channel<XmlElement>, host: SessionHost): EposSession {
    const { address } = this.located;
    if (isHttp(this.transport) && address) return new HttpSession(channel, host, formatAddress(address));
    this.standing.onReleased = () => host.requestUpkeep();
    return new DeviceSession(channel, host, this.standing);
  }
}
