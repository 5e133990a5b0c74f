import { hasCode, notSent, unlessRefused } from '../../errors';
import type { SessionHost } from '../../link/device-client';
import type { Session } from '../../link/protocol';
import type { OpenPorts } from '../../printing/open-ports';
import { element, type XmlElement } from '../../xml';
import { EventDecoder, type PxmlEvent, type Selectable } from './events';
import type { JobWatch } from './job-watch';
import { type PxmlMessage, PxmlReader } from './messages';
import { PrinterState } from './printer-state';
import { readEngine, readFault, requireChild } from './replies';
import { getRequest, Ignored, PROBE, type Request, type Requester, unlessLacking } from './requester';
import { Selection, wantedBy } from './selection';

const FOR_PRINTING: readonly Selectable[] = ['job', 'engine', 'fault'];
const STATES = ['engine', 'fault'] as const;

const CANCELLED = 'it was cancelled';
/** How long a printer gets to end a cancelled job by itself. */
const END_OF_CANCELLED_MS = 1000;

type StateType = (typeof STATES)[number];
type StateEvent = PxmlEvent & { topic: StateType };

/** One connection to a printer's management port. */
export class PxmlSession implements Session<PxmlMessage> {
  readonly reader = new PxmlReader();
  readonly state = new PrinterState();
  /** The most messages that a panel reply has had, so that later ones need not wait for more. */
  displayLines?: number;
  /** The jobs that are in the printer, oldest first. Only a print queue has several. */
  readonly jobs = new Set<JobWatch>();
  isClosed = false;

  private readonly selection: Selection;
  private readonly decoder = new EventDecoder({
    known: (event) => this.onUnsolicited(event),
    other: (topic, payload) => this.host.events.publish({ topic, payload }),
  });
  private hasPrinted = false;
  private faultInDoubt = false;
  /** Whether the printer answers the question at all. One that it ignores would delay every job. */
  private readonly answers = new Map<StateType, boolean>();

  constructor(
    readonly requester: Requester,
    private readonly host: SessionHost,
    /** Told whenever it turns out that the printer cannot print. */
    private readonly onBlocked: (obstacle: string) => void,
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
      if ((await this.selection.add(type)) && (type === 'engine' || type === 'fault'))
        await this.readState(type);
      const refusal = this.selection.refused.get(type);
      if (refusal && isNamed) this.host.warn(`no ${type} events will arrive: ${refusal.message}`);
    }
    if (this.faultInDoubt) await this.readState('fault');
  }

  /** Selects job status and asks whether the printer can print, right before a job's data is sent. */
  async prepareForJob(): Promise<void> {
    const wasRefused = this.selection.refused.delete('job');
    if (!this.hasPrinted || wasRefused) {
      this.hasPrinted = true;
      await this.upkeep();
    }
    await this.readStates();
    const refusal = this.selection.refused.get('job');
    if (refusal) {
      throw refusal.reworded(
        `nothing was sent, because the printer gives no job status: ${refusal.message} To print without a report, choose send-only mode.`,
      );
    }
  }

  /** The manuals promise no message when a fault is cleared, so what the printer last said may be over. */
  private async readStates(): Promise<void> {
    for (const type of STATES)
      if (!(await this.readState(type))) throw notSent(`the printer did not tell its ${type} state`);
    if (!STATES.some((type) => this.answers.get(type))) await unlessLacking(this.requester.ask(PROBE));
    const { obstacle } = this.state;
    if (obstacle !== undefined) this.onBlocked(obstacle);
  }

  /** Asks for the engine state or the fault. Listeners hear of an answer that is news. */
  askState(type: StateType, request: Pick<Request, 'optional' | 'preparatory'> = {}): Promise<XmlElement> {
    const learn = ({ body }: PxmlMessage): void => {
      const item = requireChild(body, type);
      const event: StateEvent =
        type === 'engine'
          ? { topic: type, payload: readEngine(item) }
          : { topic: type, payload: readFault(item) };
      const { engine, fault } = this.state;
      this.answers.set(type, true);
      if (event.topic === 'engine' ? event.payload.state !== engine : event.payload.alert !== fault?.alert)
        this.onEvent(event);
    };
    return this.requester.ask({ ...getRequest('status', type, type), ...request }, learn);
  }

  /** Stops our sending, and discards all data in the printer. */
  async flush(ports: OpenPorts): Promise<void> {
    const jobs = [...this.jobs];
    for (const job of jobs) job.noteCancel();
    await ports.discard(CANCELLED, () => this.requester.tell(element('cancel', { type: 'all' })));
    for (const job of jobs) job.giveUpSoon(CANCELLED, END_OF_CANCELLED_MS);
  }

  ping(): Promise<unknown> {
    // A fault that was cleared without a message would stay in the status.
    if (this.state.fault?.alert && this.answers.get('fault'))
      return this.askState('fault', { preparatory: true });
    return this.requester.ask(PROBE);
  }

  receive(message: PxmlMessage): void {
    if (this.requester.takeLeftover(message)) return;
    const { body, requestId } = message;
    if (requestId === undefined && body.name !== 'ack') this.decoder.decode(body);
    else this.host.warn(`ignored an answer (<${body.name}>) that no request was waiting for`);
  }

  closed(reason: string): void {
    this.isClosed = true;
    this.decoder.chain.interrupt('the connection ended inside the chain');
    for (const job of this.jobs) job.giveUp(`the management connection was lost (${reason})`);
    this.onBlocked(reason);
  }

  private async deselect(type: Selectable): Promise<void> {
    await this.selection.remove(type);
    if (type !== 'engine' && type !== 'fault') return;
    this.state.set({ [type]: undefined });
    this.host.events.forget(type);
    this.host.setCondition(this.state.condition);
  }

  /** Resolves to false if a printer that has this state leaves the question unanswered. */
  private async readState(type: StateType): Promise<boolean> {
    if (type === 'fault') this.faultInDoubt = false;
    if (this.answers.get(type) === false) return true;
    const optional = !this.answers.has(type);
    try {
      await unlessRefused(this.askState(type, { preparatory: true, optional }));
      return true;
    } catch (error) {
      if (!(error instanceof Ignored)) throw error;
      if (optional) this.answers.set(type, false);
      return optional;
    }
  }

  private onUnsolicited(event: PxmlEvent): void {
    const wasBlocked = this.state.obstacle !== undefined;
    this.onEvent(event);
    const { obstacle } = this.state;
    if (obstacle !== undefined && !wasBlocked) this.onBlocked(obstacle);
  }

  private onEvent(event: PxmlEvent): void {
    const isState = event.topic === 'engine' || event.topic === 'fault';
    if (isState) this.followState(event);
    let isBehind = false;
    for (const job of this.jobs) {
      if (isBehind) job.noteExcuse();
      job.follow(event);
      isBehind ||= job.isRunning && event.topic === 'label';
    }
    const isSelected = isState && this.selection.selected.has(event.topic);
    this.host.events.publish(event, isSelected ? event.topic : undefined);
  }

  private followState(event: StateEvent): void {
    // A printer that reports no changes is still asked before each job.
    const isSelected = this.selection.selected.has(event.topic);
    if (!isSelected && !this.hasPrinted) return;
    if (event.topic === 'fault') {
      this.state.set({ fault: { ...event.payload } });
      this.faultInDoubt = false;
    } else {
      this.faultInDoubt =
        this.state.engine !== undefined && event.payload.state !== 'fault' && this.state.isFaulted;
      this.state.set({ engine: event.payload.state });
      if (this.faultInDoubt) this.host.requestUpkeep();
    }
    if (isSelected) this.host.setCondition(this.state.condition);
  }
}
