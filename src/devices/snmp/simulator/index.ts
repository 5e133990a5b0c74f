import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { invalidInput, quote } from '../../../errors';
import { readAccess, type SnmpAccess, type SnmpAccessOptions } from '../tables/access';
import type { PlainObject } from '../../../xml';
import { sameName, Simulator } from '../../../family/simulator';
import { type SwitchInput, Switches } from '../../../family/switches';
import { createAgent, type SnmpAgent } from './agent';
import { FAULTS, tablesOf } from './objects';
import { SWITCHES } from './switches';

const LIFE_COUNT = 48_213;

export type SnmpSimulatorOptions = SnmpAccessOptions & { readonly switches?: SwitchInput<typeof SWITCHES> };

/** An office laser printer that answers SNMP. It prints nothing. */
export class SnmpSimulator extends Simulator {
  override readonly switches: Switches<typeof SWITCHES>;
  private fault?: string;
  private socket?: Socket;
  private agent?: SnmpAgent;
  private bootedAt = performance.now();
  readonly #access: SnmpAccess;

  constructor(options: SnmpSimulatorOptions = {}) {
    super();
    this.#access = readAccess(options);
    this.switches = new Switches(SWITCHES, options.switches, () => this.show(this.fault));
  }

  raiseFault(fault = 'paperOut'): void {
    const known = [...FAULTS.keys()].find((name) => sameName(name, fault));
    if (!known) throw invalidInput(`fault ${quote(fault)} is none of ${[...FAULTS.keys()].join(', ')}.`);
    this.show(known);
  }

  clearFault(): void {
    this.show(undefined);
  }

  override async close(): Promise<void> {
    const { socket } = this;
    this.socket = undefined;
    await super.close();
    if (socket) await once(socket.close(), 'close');
  }

  protected describe(): PlainObject {
    return { fault: this.fault ?? null };
  }

  protected async listen(port: number): Promise<number> {
    const socket = (this.socket = createSocket(isIPv6(this.host) ? 'udp6' : 'udp4'));
    await once(socket.bind(port, this.host), 'listening');
    const agent = (this.agent = await createAgent(
      socket,
      this.#access,
      () => Math.round((performance.now() - this.bootedAt) / 10) % 2 ** 32,
      () => this.switches.now,
    ));
    this.show(this.fault);
    socket
      .on('error', () => undefined)
      .on('message', (datagram, from) => {
        try {
          if (this.plugged && this.powered) agent.receive(datagram, from);
        } catch {
          // An agent ignores what it cannot read.
        }
      });
    return socket.address().port;
  }

  protected powerOff(): void {
    this.bootedAt = performance.now();
  }

  private show(fault: string | undefined): void {
    this.fault = fault;
    this.agent?.show(tablesOf(fault, LIFE_COUNT, this.switches.now));
  }
}
