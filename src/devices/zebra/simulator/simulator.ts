import { invalidInput, quote } from '../../../errors';
import { selfSigned } from '../../../family/certificate';
import { type Marking, type Peer, sameName, Simulator } from '../../../family/simulator';
import { markingsOn } from '../../../labels/content';
import { Switches, type SwitchInput } from '../../../family/switches';
import type { PlainObject } from '../../../xml';
import { ERRORS, textOf } from '../tables/conditions';
import type { ZebraTransport } from '../tables/transports';
import { Engine, MAX_STEPS, type Step, type ZebraLabelPrint } from './engine';
import { Formats } from './formats';
import { answerOf, statusLines } from './replies';
import { Scanner } from './scanner';
import { Senders } from './senders';
import { ZEBRA_SWITCHES } from './switches';
import { Timers } from './timers';
import { Variables } from './variables';

export interface ZebraSimulatorOptions {
  readonly transport?: ZebraTransport;
  /** How long a label takes. */
  readonly labelMs?: number;
  readonly switches?: SwitchInput<typeof ZEBRA_SWITCHES>;
}

const MAX_HELD_BYTES = 32 * 1024 * 1024;
const MAX_LATE_ANSWERS = 1000;

/** A Link-OS desktop printer with RFID. */
export class ZebraSimulator extends Simulator<ZebraLabelPrint> {
  override readonly switches: Switches<typeof ZEBRA_SWITCHES>;
  readonly engine: Engine;
  readonly formats: Formats;
  /** The self-signed certificate to trust, once it is started with `tls`. */
  tls?: { ca: string };

  private readonly variables: Variables;
  private readonly senders: Senders;
  private readonly parsing = new Timers();
  private readonly answering = new Timers();
  private scanner = new Scanner();
  /** The questions that came during a fault. */
  private readonly late: (() => void)[] = [];

  constructor(private readonly options: ZebraSimulatorOptions = {}) {
    super();
    this.switches = new Switches(ZEBRA_SWITCHES, options.switches);
    this.engine = new Engine(this.switches, options.labelMs ?? 100, (print) => this.record(print));
    this.formats = new Formats(this.engine, this.switches);
    this.variables = new Variables(this.engine, this.switches, () => this.statusLines());
    this.senders = new Senders(this.switches, (chunk, peer) => this.read(chunk, peer));
  }

  raiseFault(fault = 'paperOut'): void {
    const known = Object.keys(ERRORS).find((name) => sameName(name, fault) || sameName(textOf(name), fault));
    if (known) this.engine.raise(known);
    else if (sameName(fault, 'paused')) this.engine.isPaused = true;
    else throw invalidInput(`fault ${quote(fault)} is none of: paused, ${Object.keys(ERRORS).join(', ')}.`);
  }

  /** A second call is the operator's press on Pause, for a printer that has stayed paused. */
  clearFault(): void {
    if (this.engine.fault === undefined) this.engine.isPaused = false;
    this.engine.clear();
    for (const answer of this.late.splice(0)) answer();
  }

  /** `~JA`, or the Cancel key. */
  cancel(): void {
    this.parsing.clear();
    this.scanner.dropPartial();
    this.engine.cancel();
    this.switches.set({ phantomFormat: false });
  }

  protected override markingsOf(print: ZebraLabelPrint): Marking[] {
    return markingsOn(print);
  }

  protected describe(): PlainObject {
    const { fault, isPaused, badTags, backlog, counts } = this.engine;
    return {
      fault: fault === undefined ? null : textOf(fault),
      paused: isPaused,
      queued: backlog.formats,
      counter: counts.labels,
      badTags,
    };
  }

  protected async listen(port: number): Promise<number> {
    const certificate = this.options.transport === 'tls' ? await selfSigned(this.host) : undefined;
    this.tls = certificate && { ca: certificate.ca };
    return this.serve(port, (peer) => this.senders.admit(peer), certificate?.context);
  }

  protected powerOff(): void {
    this.senders.clear();
    this.parsing.clear();
    this.answering.clear();
    this.late.length = 0;
    this.scanner = new Scanner();
    this.engine.powerOff();
    this.formats.powerOff();
    this.variables.boot();
  }

  private statusLines(): string[] {
    return statusLines(this.engine, {
      formats: Number(this.switches.now.phantomFormat),
      isPartial: this.scanner.isInFormat,
    });
  }

  private read(chunk: Buffer, peer: Peer): void {
    const reply = (answer: string | undefined): void => {
      if (answer !== undefined)
        this.answering.after(this.switches.now.answerMs, () => peer.write(Buffer.from(answer, 'latin1')));
    };
    const queue = (steps: () => Step[]): void =>
      this.parsing.after(this.switches.now.parseMs, () => {
        this.engine.steps.push(...steps());
        this.engine.run();
      });
    this.scanner.push(chunk, {
      immediate: (command) => this.carryOut(command, reply),
      variableCommand: (line) => {
        const { noVariables, queuedVariables } = this.switches.now;
        const act = (): void => this.unlessSilent(() => reply(this.variables.handle(line)));
        if (noVariables) return;
        if (queuedVariables) queue(() => [{ act }]);
        else act();
      },
      format: (text) => queue(() => this.formats.stepsOf(text, reply)),
    });
    if (this.scanner.heldBytes <= MAX_HELD_BYTES && this.engine.steps.length <= MAX_STEPS) return;
    this.scanner = new Scanner();
    peer.close();
  }

  private carryOut(command: string, reply: (answer: string | undefined) => void): void {
    const { engine } = this;
    if (command === 'JA') this.cancel();
    else if (command === 'JX') this.scanner.dropPartial();
    else if (command.startsWith('P')) {
      engine.isPaused = command === 'PP' || engine.fault !== undefined;
      engine.run();
    } else if (!(command.startsWith('HQ') && this.switches.now.noErrorQuery))
      this.unlessSilent(() => reply(answerOf(command, engine, this.statusLines())));
  }

  private unlessSilent(answer: () => void): void {
    const { inFault } = this.switches.now;
    if (this.engine.fault === undefined || inFault === 'answers') answer();
    else if (inFault === 'late' && this.late.length < MAX_LATE_ANSWERS) this.late.push(answer);
  }
}
