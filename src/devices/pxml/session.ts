import { hasCode, unlessRefused } from '../../errors';
import type { SessionHost } from '../../link/device-client';
import type { Session } from '../../link/protocol';
import { EventDecoder, type PxmlEvent, type Selectable } from './events';
import type { JobWatch } from './job-watch';
import { type PxmlMessage, PxmlReader } from './messages';
import { PrinterState } from './printer-state';
import { getRequest, PROBE, type Requester } from './requester';
import { Selection, wantedBy } from './selection';

const FOR_PRINTING: readonly Selectable[] = ['job', 'engine', 'fault'];

/** One connection to a printer's management port. */
export class PxmlSession implements Session<PxmlMessage> {
  readonly reader = new PxmlReader();
  readonly state = new PrinterState();
  /** The most messages that a panel reply has had, so that later ones need not wait for more. */
  displayLines?: number;
  /** The job that is in the printer. */
  job?: JobWatch;
  isClosed = false;

  private readonly selection: Selection;
  private readonly decoder = new EventDecoder({
    known: (event) => this.onEvent(event),
    other: (topic, payload) => this.host.events.publish({ topic, payload }),
  });
  private hasPrinted = false;
  private faultInDoubt = false;

  constructor(
    readonly requester: Requester,
    private readonly host: SessionHost,
  ) {
    this.selection = new Selection(requester);
  }

  /** PXML has no handshake, but an open port proves nothing: with UCP selected it never answers. */
  async open(): Promise<void> {
    try {
      await this.requester.greet();
    } catch (error) {
      // Any other refusal still shows that the printer speaks PXML.
      if (!hasCode(error, 'DEVICE_REFUSED') || /port error/i.test(error.message)) throw error;
    }
  }

  async upkeep(): Promise<void> {
    const wanted = wantedBy(this.host.events.subscribers);
    if (this.hasPrinted) for (const type of FOR_PRINTING) wanted.set(type, wanted.get(type) ?? false);
    for (const type of this.selection.selected) if (!wanted.has(type)) await this.deselect(type);
    for (const [type, isNamed] of wanted) {
      if (await this.selection.add(type)) await this.readState(type);
      const refusal = this.selection.refused.get(type);
      if (refusal && isNamed) this.host.warn(`no ${type} events will arrive: ${refusal.message}`);
    }
    if (this.faultInDoubt) await this.readState('fault');
  }

  /** Selects job status and shows that the printer is there, right before a job's data is sent. */
  async prepareForJob(): Promise<void> {
    if (this.hasPrinted) {
      await unlessRefused(this.ping());
    } else {
      this.hasPrinted = true;
      await this.upkeep();
    }
    const refusal = this.selection.refused.get('job');
    if (refusal) {
      throw refusal.reworded(
        `nothing was sent, because the printer gives no job status: ${refusal.message} To print without a report, choose send-only mode.`,
      );
    }
  }

  ping(): Promise<unknown> {
    return this.requester.ask(PROBE);
  }

  receive(message: PxmlMessage): void {
    if (this.requester.takePart(message)) return;
    const { body, requestId } = message;
    if (requestId === undefined && body.name !== 'ack') this.decoder.decode(body);
    else this.host.warn(`ignored an answer (<${body.name}>) that no request was waiting for`);
  }

  closed(reason: string): void {
    this.isClosed = true;
    this.decoder.chain.interrupt('the connection ended inside the chain');
    this.job?.giveUp(`the management connection was lost (${reason})`);
  }

  private async deselect(type: Selectable): Promise<void> {
    await this.selection.remove(type);
    if (type !== 'engine' && type !== 'fault') return;
    this.state[type] = undefined;
    this.host.events.forget(type);
    this.host.setCondition(this.state.condition);
  }

  private async readState(type: Selectable): Promise<void> {
    if (type !== 'engine' && type !== 'fault') return;
    if (type === 'fault') this.faultInDoubt = false;
    const request = { ...getRequest('status', type, type), preparatory: true };
    await unlessRefused(this.requester.ask(request, ({ body }) => this.decoder.decode(body)));
  }

  private onEvent(event: PxmlEvent): void {
    const isState = event.topic === 'engine' || event.topic === 'fault';
    if (isState) this.followState(event);
    this.job?.follow(event);
    this.host.events.publish(event, isState ? event.topic : undefined);
  }

  private followState(event: PxmlEvent & { topic: 'engine' | 'fault' }): void {
    if (!this.selection.selected.has(event.topic)) return;
    if (event.topic === 'fault') {
      this.state.fault = event.payload;
      this.faultInDoubt = false;
    } else {
      // The manuals promise a message when a fault occurs, but none when it is cleared.
      this.faultInDoubt =
        this.state.engine !== undefined && event.payload.state !== 'fault' && this.state.isFaulted;
      this.state.engine = event.payload.state;
      if (this.faultInDoubt) this.host.requestUpkeep();
    }
    this.host.setCondition(this.state.condition);
  }
}
