import { invalidInput, quote } from '../../errors';
import { KNOWN_FAULTS, NO_FAULT } from '../../pxml/alerts';
import { element, type PlainObject, type XmlElement } from '../../xml';
import { type Peer, type PeerHandler, sameName, Simulator } from '../simulator';
import { handleInfo } from './info';
import { type ManagedPrinter, ManagementClient } from './management';
import { Panel } from './panel';
import { type Handler, oneOf, operationOf, type PxmlRequest, Refusal, SUCCESS } from './request';
import { Statistics } from './statistics';
import { Storage } from './storage';

export interface PxmlSimulatorOptions {
  readonly password?: string;
}

/** A Printronix thermal printer with RFID and a barcode verifier. */
export class PxmlSimulator extends Simulator implements ManagedPrinter {
  readonly password: string;
  readonly storage = new Storage();
  readonly statistics = new Statistics();
  private readonly panel = new Panel((type, status) =>
    this.client?.notify(type, element('status', {}, [status])),
  );
  private client?: ManagementClient;

  private readonly handlers = new Map<string, Handler>([
    ['status', (request) => this.handleStatus(request)],
    ['info', (request) => handleInfo(request, this.storage.flashUsed)],
    ['statistics', (request) => this.statistics.handle(request)],
    ['storage', (request) => this.storage.handle(request)],
  ]);

  constructor({ password = '' }: PxmlSimulatorOptions = {}) {
    super();
    this.password = password;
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
  }

  clearFault(): void {
    this.panel.setFault(undefined);
  }

  protected describe(): PlainObject {
    const { engine, fault, lines } = this.panel;
    return { engine, fault: fault?.description ?? null, display: lines };
  }

  protected listen(port: number): Promise<number> {
    return this.serve(port, (peer) => this.admitManager(peer));
  }

  protected powerOff(): void {
    this.panel.setPrinting(false);
  }

  private admitManager(peer: Peer): PeerHandler | undefined {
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

  private select(type: string, operation: XmlElement): XmlElement[] {
    const enable = oneOf(operation.attribute('enable'), ['true', '1', 'false', '0']);
    const version = oneOf(operation.attribute('version') ?? '1', ['1', '2']);
    if (enable === 'true' || enable === '1') this.client?.selected.set(type, version);
    else this.client?.selected.delete(type);
    return SUCCESS;
  }
}
