import { check } from '../../../actions/check';
import { choice } from '../../../actions/fields';
import { invalidInput, quote } from '../../../errors';
import { DEVICE_FAMILIES, type DeviceFamily, isAtLeast, VERSIONS } from '../tables/versions';
import { leaf, type PlainObject, type XmlChildren } from '../../../xml';
import { type Marking, type Peer, type PeerHandler, sameName, Simulator } from '../../../family/simulator';
import { type SwitchInput, Switches } from '../../../family/switches';
import { Client, type Device } from './client';
import { ALL_CODES } from './codes';
import { clockCommands } from './commands/clock';
import type { Command } from './commands/command';
import { identityCommands, systemCommands } from './commands/device';
import { hardwareCommands } from './commands/hardware';
import { Io } from './commands/io';
import { bufferCommands, jobCommands } from './commands/job';
import { Engine } from './engine';
import { FileStore } from './files';
import { admitFtpClient, type FtpAccount } from './ftp';
import { Hardware } from './hardware';
import { JobFiles } from './job-files';
import { DELIVERED_JOBS } from './jobs';
import { Loader } from './loader';
import { MODELS } from './models';
import { NO_BUFFER_MODE } from './no-buffer';
import { type Announce, type CoderPrint, JOB } from './reports';
import { REAPI_SWITCHES, type ReapiSwitches } from './switches';

export interface ReapiSimulatorOptions extends FtpAccount {
  /** A free port by default. */
  readonly ftpPort?: number;
  /** Products per minute while a job runs; with 0 only `trigger` brings one. */
  readonly rate?: number;
  /** The newest protocol version that it offers. */
  readonly version?: string;
  /** HR by default. */
  readonly family?: DeviceFamily;
  /** By default it holds the port, so that a feeder can tell two simulators apart. */
  readonly serialNumber?: string;
  readonly switches?: SwitchInput<typeof REAPI_SWITCHES>;
}

export const familyField = choice(DEVICE_FAMILIES);
export const DEFAULT_RATE = 60;
export const MAX_RATE = 600_000;

/** A REA JET coder on a conveyor. */
export class ReapiSimulator extends Simulator<CoderPrint> implements Device {
  override readonly switches: ReapiSwitches;
  readonly commands: ReadonlyMap<string, Command>;
  /** The print system, as an operator at the device's panel would use it. */
  readonly engine: Engine;
  readonly files = new FileStore();
  readonly io: Io;
  /** Once started. */
  ftpPort = 0;
  private readonly loader = new Loader();
  private readonly clients = new Set<Client>();

  constructor(private readonly options: ReapiSimulatorOptions = {}) {
    super();
    const { rate = DEFAULT_RATE, version = '3.9', family = 'HR' } = options;
    const serialNumber = (): string => options.serialNumber ?? `SIM${String(this.port).padStart(8, '0')}`;
    if (!VERSIONS.includes(version)) throw invalidInput(`version must be one of ${VERSIONS.join(', ')}.`);
    this.switches = new Switches(REAPI_SWITCHES, { version, ...options.switches }, (name) => {
      if (name !== 'version') return;
      this.fitToVersion();
      // A client learns what the device has when it connects.
      this.dropConnections();
    });
    const hardware = new Hardware(MODELS[check(familyField, family, 'family')], this.broadcast);
    this.io = new Io(this.files, this.broadcast);
    this.engine = new Engine(new JobFiles(this.files), hardware, rate, {
      event: this.broadcast,
      jobChanged: (replaced) => this.onJobChanged(replaced),
      printed: (print) => this.record(print),
    });
    for (const job of DELIVERED_JOBS) this.engine.jobFiles.set(...job);
    this.fitToVersion();
    const system = { engine: this.engine, loader: this.loader, switches: this.switches };
    this.commands = new Map(
      Object.entries({
        ...jobCommands(system),
        ...bufferCommands(this.engine),
        ...hardwareCommands(system),
        ...this.io.commands(this.engine),
        ...identityCommands({ serialNumber, version: () => this.switches.now.version }, hardware, this.io),
        ...systemCommands(this.files, this.broadcast),
        ...clockCommands(),
      }),
    );
  }

  get versions(): readonly string[] {
    return VERSIONS.slice(0, VERSIONS.indexOf(this.switches.now.version) + 1);
  }

  groups(): readonly string[] | undefined {
    return this.engine.job?.groups;
  }

  report(event: string): XmlChildren | undefined {
    const { job, running, hardware, fault } = this.engine;
    if (event === 'LASERUNITINFO') return hardware.laserReport(fault);
    if (event === 'IOCONFIGURATIONSET') return this.io.report;
    if (event === 'JOBSET') return [JOB, leaf('Filename', job?.filename ?? '')];
    return event === (running ? 'JOBSTARTED' : 'JOBSTOPPED') ? [JOB] : undefined;
  }

  trigger(count = 1): void {
    for (let product = 0; product < count; product++) this.engine.trigger();
  }

  /** An operator stops the job, loads it again and starts it. */
  reloadAtPanel(): void {
    const { engine } = this;
    if (!engine.job) throw invalidInput('the simulated coder has no job to load again.');
    engine.halt();
    engine.load(engine.job.filename);
    engine.start();
  }

  setRate(rate: number): void {
    this.engine.conveyor.setRate(rate, this.engine.running);
  }

  raiseFault(fault = this.engine.hardware.laser ? 'SECURITY_LOCK_OPEN' : 'INK_EMPTY'): void {
    const known = ALL_CODES.find(
      ({ domain, code, name }) =>
        `${domain}/${code}` === fault || sameName(name, fault.replace(/^CODE_/i, '')),
    );
    if (!known || known.code === 0) {
      throw invalidInput(
        `fault ${quote(fault)} is no REA-PI code. Give a code or name, such as 300/15 or INK_EMPTY.`,
      );
    }
    if (known.name === 'INK_EMPTY') this.engine.hardware.ink?.levels.fill(0, 0, 1);
    this.engine.setFault(known);
    this.engine.checkInk();
  }

  /** Also replaces the cartridges that are in error. */
  clearFault(): void {
    this.engine.setFault(undefined);
    this.engine.hardware.ink?.replaceSpent();
    this.engine.checkInk();
  }

  /** Sets the level of every cartridge in ml, and the ink that one print takes in nl. */
  setInk({ level, usage }: { level?: number; usage?: number }): void {
    const { ink } = this.engine.hardware;
    if (!ink) throw invalidInput('only a simulated coder of the HR family has cartridges.');
    if (level !== undefined) ink.levels.fill(level);
    ink.usagePerPrint = usage ?? ink.usagePerPrint;
    this.engine.checkInk();
  }

  /** A content buffer's object first, then barcodes, then text. */
  protected override markingsOf({ objects }: CoderPrint): Marking[] {
    return (this.engine.job?.objects ?? [])
      .map(({ group, name, type, contents }) => ({
        name: `${group}/${name}`,
        data: objects[`${group}/${name}`] ?? '',
        rank: contents.some((content) => content.type === 'ContentBuffer')
          ? 0
          : /^(Text|Counter)$/.test(type)
            ? 2
            : 1,
      }))
      .sort((one, other) => one.rank - other.rank);
  }

  protected describe(): PlainObject {
    const { job, running, fault, missed, conveyor, hardware } = this.engine;
    return {
      job: job?.filename ?? null,
      running,
      fault: fault?.name ?? null,
      rate: conveyor.rate,
      missed,
      family: hardware.model.family,
      inkMl: hardware.ink?.levels.map((level) => Number(level.toFixed(3))) ?? null,
    };
  }

  protected async listen(port: number): Promise<number> {
    const { files, options } = this;
    this.ftpPort = await this.serve(options.ftpPort ?? 0, (peer) =>
      admitFtpClient(peer, this.host, files, options),
    );
    return this.serve(port, (peer) => this.admitClient(peer));
  }

  protected powerOff(): void {
    this.loader.cancel();
    this.engine.halt();
    this.engine.clear();
    this.engine.hardware.powerOff();
    this.io.outputs.fill(false);
  }

  private admitClient(peer: Peer): PeerHandler {
    const client: Client = new Client(peer, this, () => this.clients.delete(client));
    this.clients.add(client);
    return client.wire;
  }

  private readonly broadcast: Announce = (...event) => {
    for (const client of this.clients) client.notify(...event);
  };

  private fitToVersion(): void {
    if (!isAtLeast(this.switches.now.version, '3.3')) this.engine.noBuffer.mode = NO_BUFFER_MODE.waitInfinite;
  }

  private onJobChanged(replaced: string | undefined): void {
    const { silentReload, emptyJobSet } = this.switches.now;
    const filename = this.engine.job?.filename;
    for (const client of this.clients) client.dropJobSubscriptions();
    if (silentReload && filename === replaced) return;
    if (emptyJobSet && filename && replaced) this.broadcast('JOBSET', [JOB, leaf('Filename', '')]);
    this.broadcast('JOBSET', this.report('JOBSET') ?? []);
    if (this.engine.job) this.broadcast('IOCONFIGURATIONSET', this.io.report);
  }
}
