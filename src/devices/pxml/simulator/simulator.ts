import { invalidInput, quote } from '../../../errors';
import { KNOWN_FAULTS, NO_FAULT } from '../tables/alerts';
import { element, type PlainObject, type XmlElement } from '../../../xml';
import { type Marking, type Peer, type PeerHandler, sameName, Simulator } from '../../../family/simulator';
import { markingsOn } from '../../../labels/content';
import { Switches, type SwitchInput } from '../../../family/switches';
import { DownloadPort } from './download';
import { Engine, type LabelPrint } from './engine';
import { handleInfo } from './info';
import { type ManagedPrinter, ManagementClient } from './management';
import { Panel } from './panel';
import { PrintPort } from './print-port';
import { type Handler, oneOf, operationOf, type PxmlRequest, Refusal, SUCCESS } from './request';
import { Settings } from './settings';
import { Statistics } from './statistics';
import { Storage } from './storage';
import { PXML_SWITCHES } from './switches';

export interface PxmlSimulatorOptions {
  readonly password?: string;
  /** Free ports by default. */
  readonly printPort?: number;
  readonly downloadPort?: number;
  /** How long a label and a reboot take. */
  readonly labelMs?: number;
  readonly bootMs?: number;
  /** With `UCP` the management port stays silent until PXML is activated. */
  readonly protocol?: 'PXML' | 'UCP';
  readonly switches?: SwitchInput<typeof PXML_SWITCHES>;
}

const NEVER_MS = 2 ** 31 - 1;

/** A Printronix thermal printer with RFID and a barcode verifier. */
export class PxmlSimulator extends Simulator<LabelPrint> implements ManagedPrinter {
  readonly password: string;
  override readonly switches: Switches<typeof PXML_SWITCHES>;
  readonly storage = new Storage();
  readonly statistics = new Statistics();
  private readonly panel = new Panel((type, status) => {
    if (!this.isQuiet) this.client?.notify(type, element('status', {}, [status]));
  });
  private readonly settings = new Settings((type, setting) => this.client?.notify(type, setting));
  private readonly download = new DownloadPort();
  readonly engine: Engine;
  private readonly printing: PrintPort;
  /** Once started. */
  printPort = 0;
  private protocol: string;
  private client?: ManagementClient;
  private isQuiet = false;

  private readonly handlers = new Map<string, Handler>([
    ['status', (request) => this.handleStatus(request)],
    ['info', (request) => handleInfo(request, this.storage.flashUsed, this.switches.now.version)],
    ['statistics', (request) => this.statistics.handle(request)],
    ['storage', (request) => this.storage.handle(request)],
    ['setting', (request) => this.handleSetting(request)],
    ['configSetting', (request) => this.settings.handleConfig(request)],
    ['cancel', (request) => this.handleCancel(request)],
    ['reboot', (request) => this.handleReboot(request)],
  ]);

  constructor(private readonly options: PxmlSimulatorOptions = {}) {
    super();
    this.password = options.password ?? '';
    this.protocol = options.protocol ?? 'PXML';
    this.switches = new Switches(PXML_SWITCHES, options.switches, (name) => {
      // A client learns what the printer has when it connects.
      if (name === 'version' || name === 'noEngineStatus') this.dropConnections();
      this.printing.serve();
    });
    this.engine = new Engine({
      switches: this.switches,
      advanced: () => this.printing.advance(),
      panel: this.panel,
      settings: this.settings,
      statistics: this.statistics,
      labelMs: options.labelMs ?? 100,
      report: (messages) => {
        const version = this.client?.selected.get('job');
        if (version !== undefined)
          for (const message of messages(version)) this.client?.notify('job', message);
      },
      record: (print) => this.record(print),
      selectProtocol: (protocol) => {
        this.protocol = protocol;
        this.powerCycle(this.bootMs);
      },
    });
    this.printing = new PrintPort(this.engine, this.switches);
  }

  get downloadPort(): number {
    return this.download.port;
  }

  private get bootMs(): number {
    return this.options.bootMs ?? 1000;
  }

  handlerFor(section: string): Handler | undefined {
    return this.handlers.get(section);
  }

  raiseFault(fault = 'Paper Out'): void {
    const known = [...KNOWN_FAULTS.values()].find(
      ({ alert, description }) => String(alert) === fault || sameName(description, fault),
    );
    if (!known || known.alert === NO_FAULT) {
      throw invalidInput(
        `fault ${quote(fault)} is no PXML alert. Give a number or name, such as 2002 or "Paper Jam".`,
      );
    }
    this.panel.setFault(known);
    this.engine.run();
  }

  clearFault(): void {
    this.isQuiet = this.switches.now.silentClear;
    this.panel.setFault(undefined);
    this.isQuiet = false;
    this.engine.run();
  }

  protected override markingsOf(print: LabelPrint): Marking[] {
    return markingsOn(print);
  }

  protected describe(): PlainObject {
    const { engine, fault, lines } = this.panel;
    const { badTags, badGrades } = this.engine;
    const { received } = this.download;
    return {
      engine,
      fault: fault?.description ?? null,
      display: lines,
      badTags,
      badGrades,
      download: received ? { ...received } : null,
    };
  }

  protected async listen(port: number): Promise<number> {
    const managementPort = await this.serve(port, (peer) => this.admitManager(peer));
    this.printPort = await this.serve(this.options.printPort ?? 0, (peer) => this.printing.admit(peer));
    await this.download.reserve(this.host, this.options.downloadPort ?? 0);
    return managementPort;
  }

  protected powerOff(): void {
    this.download.close();
    this.printing.cancel();
    this.settings.boot(false);
  }

  private admitManager(peer: Peer): PeerHandler | undefined {
    if (this.protocol !== 'PXML') return { data: () => undefined, closed: () => undefined };
    if (this.client) return undefined;
    this.client = new ManagementClient(peer, this, () => (this.client = undefined));
    return this.client;
  }

  private handleStatus(request: PxmlRequest): XmlElement[] {
    const operation = operationOf(request, 'get', 'select');
    const given = operation.attribute('type');
    if (operation.name === 'get') {
      const type = oneOf(given, ['engine', 'fault', 'display']);
      return this.panel.status(type).map((status) => element('status', {}, [status]));
    }
    if (given !== 'job' && operation.attributes.has('version')) throw new Refusal('Invalid Attribute');
    return this.select(oneOf(given, ['engine', 'fault', 'display', 'job']), operation);
  }

  private handleSetting(request: PxmlRequest): XmlElement[] {
    const { operation } = request;
    if (operation?.name !== 'select') return this.settings.handleSetting(request);
    return this.select(oneOf(operation.attribute('type'), ['rfidSetting', 'odvSetting']), operation);
  }

  private handleCancel({ section }: PxmlRequest): XmlElement[] {
    oneOf(section.attribute('type'), ['all']);
    this.printing.cancel();
    return [];
  }

  private handleReboot({ section, authorise }: PxmlRequest): XmlElement[] {
    const type = oneOf(section.attribute('type') ?? 'reset', ['reset', 'download', 'factory', 'optimize']);
    const minutes = section.attribute('timeout') ?? '1';
    if (!/^\d{1,4}$/.test(minutes)) throw new Refusal('Invalid Attribute');
    authorise();
    this.settings.boot(type === 'factory');
    this.powerCycle(type === 'download' ? NEVER_MS : this.bootMs);
    if (type === 'download')
      this.download.open(this.host, this.bootMs, Number(minutes) * 60_000, () =>
        this.powerCycle(this.bootMs),
      );
    return [];
  }

  private select(type: string, operation: XmlElement): XmlElement[] {
    const enable = oneOf(operation.attribute('enable'), ['true', '1', 'false', '0']);
    const version = oneOf(operation.attribute('version') ?? '1', ['1', '2']);
    if (enable === 'true' || enable === '1') this.client?.selected.set(type, version);
    else this.client?.selected.delete(type);
    return SUCCESS;
  }
}
