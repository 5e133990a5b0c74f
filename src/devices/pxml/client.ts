import { randomInt } from 'node:crypto';
import { check } from '../../actions/check';
import { whyUnsendable } from '../../xml';
import { DeviceClient, type SessionHost } from '../../link/device-client';
import { invalidInput } from '../../errors';
import { Lane } from '../../link/lane';
import { type ClientOptions, portField, toSettings } from '../../link/options';
import type { Address, Channel } from '../../link/protocol';
import { CLOSED } from '../../link/request-queue';
import { RequestIds } from '../../link/request-ids';
import { ThreadPool } from '../../link/threads/pool';
import type { DataPort, PortTarget } from '../../printing/data-port';
import { refuseImpatient } from '../../printing/holding';
import { OpenPorts } from '../../printing/open-ports';
import { type LabelData, type LabelSettings, Preparer } from '../../printing/preparer';
import type { PxmlMessage } from './messages';
import { DOWNLOAD_PORT, PRINT_PORT, PXML_PORT } from './ports';
import { Requester } from './requester';
import { PxmlSession } from './session';

export interface PxmlOptions extends ClientOptions {
  /** The printer's telnet root password; empty as delivered. */
  readonly password?: string;
  readonly printPort?: number;
  readonly downloadPort?: number;
  readonly locate?: () => Promise<PrinterAddress>;
}

/** The ports that it names take the place of those in the options. */
export interface PrinterAddress extends Address {
  readonly printPort?: number;
  readonly downloadPort?: number;
}

/** The most that printers made before October 2006 take. */
const LAST_JOB_ID = 65535;

const ONE_CLIENT = 'another program holds its one management connection';
const ADVICE = {
  refused: `Check the port, that PXML is enabled, and whether ${ONE_CLIENT}`,
  silent:
    'The printer is probably set to UCP: select PXML under System > Printer Mgmt > Mgmt Protocol. ' +
    'If it is set to PXML, another program may hold its one management connection',
  // A gateway or a container's port accepts connections for a printer that is gone.
  hungUp: `Check the cable and the power, and whether ${ONE_CLIENT}`,
};

const labelThreads = new ThreadPool<LabelSettings, LabelData>(require.resolve('./label-thread'));

/** A Printronix printer, through its PXML management port. */
export class PxmlClient extends DeviceClient<PxmlMessage, PxmlSession> {
  readonly lane = new Lane(this.timeout);
  /** Apart from the download's, which no `cancel` may cut. */
  private readonly printPorts = new OpenPorts();
  private readonly downloadPorts = new OpenPorts();
  readonly locate: () => Promise<Required<Omit<PrinterAddress, 'tls'>>>;
  readonly preparer = new Preparer(labelThreads);
  private readonly ids = new RequestIds();
  // A random start keeps clear of the small numbers that other senders use, and of an earlier client's jobs.
  private lastJobId = randomInt(10_000, LAST_JOB_ID);
  // Truly private, so that logging the client cannot show it.
  readonly #password: string | undefined;

  constructor(options: PxmlOptions) {
    const settings = toSettings(options, PXML_PORT);
    super(settings, ADVICE);
    const printPort = check(portField, options.printPort ?? PRINT_PORT, 'printPort');
    const downloadPort = check(portField, options.downloadPort ?? DOWNLOAD_PORT, 'downloadPort');
    this.locate = async () => {
      const found: PrinterAddress = await settings.locate();
      const { host, port } = found;
      return {
        host,
        port,
        printPort: found.printPort ?? printPort,
        downloadPort: found.downloadPort ?? downloadPort,
      };
    };
    const problem = whyUnsendable(options.password ?? '');
    if (problem) throw invalidInput(`password ${problem}.`);
    this.#password = options.password === '' ? undefined : options.password;
  }

  override get queued(): number {
    return super.queued + this.lane.length;
  }

  nextJobId(): string {
    this.lastJobId = (this.lastJobId % LAST_JOB_ID) + 1;
    return String(this.lastJobId);
  }

  /** The connections to the print port, those of a client before a redeploy included. */
  async ports(): Promise<OpenPorts> {
    const { host, printPort } = await this.locate();
    this.printPorts.adopt({ host, port: printPort });
    return this.printPorts;
  }

  /** For work in the lane. */
  async openPort(
    target: Pick<PortTarget, 'name' | 'hangUpIsReceipt'>,
    patience: number,
    signal: AbortSignal,
  ): Promise<DataPort> {
    const located = await this.locate();
    const address = { host: located.host, port: located[`${target.name}Port`] };
    return this[`${target.name}Ports`].open({ ...target, address, wire: this.wire }, patience, signal);
  }

  override async close(): Promise<void> {
    await Promise.all([this.preparer.close(), this.lane.close()]);
    for (const ports of [this.printPorts, this.downloadPorts]) ports.leave(CLOSED);
    await super.close();
  }

  protected createSession(channel: Channel<PxmlMessage>, host: SessionHost): PxmlSession {
    return new PxmlSession(new Requester(channel, this.ids, this.#password), host, (obstacle) =>
      refuseImpatient(this.lane, obstacle),
    );
  }
}
