import { invalidInput, quote } from '../../errors';
import { VERSIONS } from '../../reapi/versions';
import { element, leaf, type PlainObject, type XmlChildren } from '../../xml';
import { type Peer, type PeerHandler, sameName, Simulator } from '../simulator';
import { Client, type Command, type Device } from './client';
import { clockCommands } from './clock';
import { ALL_CODES, type Code, Refusal } from './codes';
import { type CoderPrint, Engine } from './engine';
import { jobCommands } from './job-commands';
import { DELIVERED_JOBS } from './jobs';

export interface ReapiSimulatorOptions {
  /** Products per minute while a job runs; with 0 only `trigger` brings one. */
  readonly rate?: number;
  /** The newest protocol version that it offers. */
  readonly version?: string;
}

export const DEFAULT_RATE = 60;
export const MAX_RATE = 600_000;

/** A REA JET coder on a conveyor. */
export class ReapiSimulator extends Simulator<CoderPrint> implements Device {
  readonly versions: readonly string[];
  readonly commands: ReadonlyMap<string, Command>;
  /** The print system, as an operator at the device's panel would use it. */
  readonly engine: Engine;
  private readonly clients = new Set<Client>();

  constructor({ rate = DEFAULT_RATE, version = '3.9' }: ReapiSimulatorOptions = {}) {
    super();
    if (!VERSIONS.includes(version)) throw invalidInput(`version must be one of ${VERSIONS.join(', ')}.`);
    this.versions = VERSIONS.slice(0, VERSIONS.indexOf(version) + 1);
    this.engine = new Engine(new Map(DELIVERED_JOBS), rate, {
      event: (...event) => this.broadcast(...event),
      jobChanged: () => this.onJobChanged(),
      printed: (print) => this.record(print),
    });
    this.commands = new Map(
      Object.entries({
        ...jobCommands(this.engine),
        ...clockCommands(),
        GETDEVICEINFO: {
          run: () => [element('Capability', {}, [element('PrintHead', {}, [leaf('Kind', 'HP-TIJ')])])],
        },
        LISTDIRECTORY: {
          since: '3.2',
          run: () => [
            element(
              'Elements',
              {},
              [...this.engine.jobFiles.keys()].map((value) => element('Element', { type: 'file', value })),
            ),
          ],
        },
      }),
    );
  }

  groups(): readonly string[] | undefined {
    return this.engine.job?.groups;
  }

  report(event: string): XmlChildren | undefined {
    const { job, running } = this.engine;
    if (event === 'LASERUNITINFO') throw new Refusal('SUBSCRIPTION_FAILED');
    if (event === 'JOBSET') return [leaf('Job', 0), leaf('Filename', job?.filename ?? '')];
    return event === (running ? 'JOBSTARTED' : 'JOBSTOPPED') ? [leaf('Job', 0)] : undefined;
  }

  trigger(count = 1): void {
    for (let product = 0; product < count; product++) this.engine.trigger();
  }

  setRate(rate: number): void {
    this.engine.conveyor.setRate(rate, this.engine.running);
  }

  raiseFault(fault = 'INK_EMPTY'): void {
    const known = ALL_CODES.find(
      ({ domain, code, name }) =>
        `${domain}/${code}` === fault || sameName(name, fault.replace(/^CODE_/i, '')),
    );
    if (!known || known.code === 0) {
      throw invalidInput(
        `fault ${quote(fault)} is no REA-PI code. Give a code or name, such as 300/15 or INK_EMPTY.`,
      );
    }
    this.engine.setFault(known);
  }

  clearFault(): void {
    this.engine.fault = undefined;
  }

  protected describe(): PlainObject {
    const { job, running, fault, missed, conveyor } = this.engine;
    return { job: job?.filename ?? null, running, fault: fault?.name ?? null, rate: conveyor.rate, missed };
  }

  protected listen(port: number): Promise<number> {
    return this.serve(port, (peer) => this.admitClient(peer));
  }

  protected powerOff(): void {
    this.engine.halt();
    this.engine.clear();
  }

  private admitClient(peer: Peer): PeerHandler {
    const client: Client = new Client(peer, this, () => this.clients.delete(client));
    this.clients.add(client);
    return client.wire;
  }

  private broadcast(name: string, data: XmlChildren, argument?: string, status?: Code): void {
    for (const client of this.clients) client.notify(name, data, argument, status);
  }

  private onJobChanged(): void {
    for (const client of this.clients) client.dropJobSubscriptions();
    this.broadcast('JOBSET', this.report('JOBSET') ?? []);
  }
}
