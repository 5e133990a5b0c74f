import { invalidInput } from '../../../errors';
import {
  type AnySimulator,
  type Marking,
  type Peer,
  type PeerHandler,
  sameName,
  Simulator,
} from '../../../family/simulator';
import { Switches, type SwitchInput } from '../../../family/switches';
import type { PlainObject } from '../../../xml';
import { type Format, type FormatOptions, readFormat } from '../tables/format';
import { acknowledgement, frame, type ReaderSight, writeResult } from './output';
import { READER_SWITCHES } from './switches';

export interface ReaderSimulatorOptions extends FormatOptions {
  readonly switches?: SwitchInput<typeof READER_SWITCHES>;
  /** From 0 up to 1. It decides which products meet the rates of faults. */
  readonly random?: () => number;
  /** The printer that it stands behind, or those that serve one line. */
  readonly watched?: () => Promise<AnySimulator | AnySimulator[]>;
  /** Calls back when `watched` may give other printers, until the returned function is called. */
  readonly onWatchedChange?: (look: () => void) => () => void;
  /** The coder's object, or the barcode's number, that it reads. */
  readonly field?: string;
}

const DIRTY_LENS = 'Dirty Lens';
const HEARTBEAT_MS = 1000;
/** A real reader's loss is found by TCP's probes, which loopback would always answer. */
const PROBES_FAIL_MS = 2000;
/** A duplicate is no younger, so that it is not taken for one product seen twice. */
const DUPLICATE_AGE_MS = 1500;
const MAX_REMEMBERED = 20_000;
const MAX_COMMAND_BYTES = 1024;

/** A camera over a conveyor. Its `printed` list holds what it has seen. */
export class ReaderSimulator extends Simulator<ReaderSight> {
  override readonly switches: Switches<typeof READER_SWITCHES>;
  /** How many of the next products have each fault. */
  readonly planned = { noReads: 0, badGrades: 0, duplicates: 0 };
  /** Results that nobody was there to get. */
  missed = 0;

  private readonly format: Format;
  private readonly peers = new Set<Peer>();
  private readonly timers = new Set<NodeJS.Timeout>();
  private readonly leave: (() => void)[] = [];
  private readonly earlier: { code: string; at: number }[] = [];
  private inView?: ReaderSight;
  private isDirty = false;
  private heartbeat?: NodeJS.Timeout;

  constructor(private readonly options: ReaderSimulatorOptions = {}) {
    super();
    this.format = readFormat(options);
    this.switches = new Switches(READER_SWITCHES, options.switches);
  }

  /** Reads what this simulator really prints, from now on. */
  watch(printer: AnySimulator, field?: string): void {
    const wanted = ({ name }: Marking): boolean =>
      field === undefined || name === field || name.endsWith(`/${field}`);
    const see = (markings: Marking[]): void => {
      const code = markings.find(wanted)?.data || null;
      const { travel } = this.switches.now;
      if (travel > 0) this.after(travel, () => this.pass(code));
      else this.pass(code);
    };
    this.leave.push(printer.showTo(see));
  }

  /** Lets a product pass that bears this code, or none. */
  pass(code: string | null, grade?: string): void {
    const isUnread = this.strikes('noReads') || this.isDirty || code === null;
    this.show(isUnread ? { code: null } : { code, grade: grade ?? (this.strikes('badGrades') ? 'F' : 'A') });
    const now = performance.now();
    if (!isUnread && this.earlier.push({ code, at: now }) > MAX_REMEMBERED)
      this.earlier.splice(0, MAX_REMEMBERED / 2);
    const copied = this.earlier.findLast(({ at }) => now - at >= DUPLICATE_AGE_MS);
    if (copied && !this.isDirty && this.strikes('duplicates')) this.show({ code: copied.code, grade: 'A' });
  }

  raiseFault(fault: string = DIRTY_LENS): void {
    if (!sameName(fault, DIRTY_LENS))
      throw invalidInput(`a simulated reader has only the fault ${DIRTY_LENS}.`);
    this.isDirty = true;
  }

  clearFault(): void {
    this.isDirty = false;
  }

  override unplug(durationMs?: number): void {
    super.unplug(durationMs);
    this.after(PROBES_FAIL_MS, () => {
      if (!this.plugged) this.dropConnections();
    });
  }

  override close(): Promise<void> {
    for (const leave of this.leave.splice(0)) leave();
    for (const timer of this.timers) clearTimeout(timer);
    clearInterval(this.heartbeat);
    return super.close();
  }

  protected describe(): PlainObject {
    const last = this.lastPrint;
    return {
      fault: this.isDirty ? DIRTY_LENS : null,
      missed: this.missed,
      display: last ? [last.code === null ? 'no read' : `${last.code} (${last.grade ?? ''})`] : [],
    };
  }

  protected async listen(port: number): Promise<number> {
    const { format, options } = this;
    const known = new WeakSet<AnySimulator>();
    const look = async (): Promise<void> => {
      for (const printer of [(await options.watched?.()) ?? []].flat()) {
        if (!known.has(printer)) this.watch(printer, options.field);
        known.add(printer);
      }
    };
    await look();
    // A printer that has gone prints nothing to be read.
    if (options.onWatchedChange)
      this.leave.push(options.onWatchedChange(() => void look().catch(() => undefined)));
    if (format.heartbeatText !== '')
      this.heartbeat = setInterval(() => this.broadcast(frame(format, format.heartbeatText)), HEARTBEAT_MS);
    return this.serve(port, (peer) => this.admitPeer(peer));
  }

  protected powerOff(): void {
    this.inView = undefined;
  }

  private strikes(fault: keyof typeof this.planned): boolean {
    if (this.planned[fault] > 0) return this.planned[fault]-- > 0;
    const percent = this.switches.now[fault];
    return percent > 0 && 100 * (this.options.random ?? Math.random)() < percent;
  }

  private show(sight: ReaderSight): void {
    this.inView = sight;
    if (!this.switches.now.onlyTriggered) this.send(sight);
  }

  private send(sight: ReaderSight): void {
    const { format, switches } = this;
    if (!this.powered || !this.plugged || this.peers.size === 0) this.missed++;
    if (!this.powered) return;
    const status = format.preset === 'cognex' && switches.now.acknowledges ? '||[1]' : '';
    this.broadcast(
      frame(format, status + writeResult(format, sight, switches.now.identifiers), !switches.now.noEnd),
    );
    this.record(sight);
  }

  private broadcast(bytes: Buffer): void {
    for (const peer of this.peers) peer.write(bytes);
  }

  private admitPeer(peer: Peer): PeerHandler {
    const { format } = this;
    let [input, isReading] = ['', false];
    const obey = (command: 'on' | 'off'): void => {
      const answer = acknowledgement(format, command, this.switches.now.acknowledges);
      if (answer) peer.write(answer);
      const sight = this.isDirty ? { code: null } : (this.inView ?? { code: null });
      // With a level trigger it goes on trying until it is told to stop.
      const isDue = command === 'on' ? sight.code !== null || format.triggerEnd === '' : isReading;
      isReading = command === 'on' && !isDue;
      if (isDue) this.send(sight);
    };
    const commands = [
      ['on', format.trigger],
      ['off', format.triggerEnd],
    ] as const;
    this.peers.add(peer);
    return {
      data: (chunk) => {
        for (const byte of chunk.toString('latin1')) {
          input = (input + byte).slice(-MAX_COMMAND_BYTES);
          const [command] = commands.find(([, bytes]) => bytes !== '' && input.endsWith(bytes)) ?? [];
          if (command) obey(command);
        }
      },
      closed: () => this.peers.delete(peer),
    };
  }

  private after(ms: number, act: () => void): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      act();
    }, ms);
    this.timers.add(timer);
  }
}
