import { reasonOf } from '../../errors';
import type { PrintSource } from '../../family/spooling';
import { Chore } from '../chore';
import type { QueuePrinter } from '../options';
import { spoolingOf } from '../printers';
import type { Label } from '../store/labels';
import type { Hold } from '../store/sessions';
import type { SentCopy } from './copies';
import type { Wish } from './plan';
import { Station, type StationHost } from './station';
import { Taker, type TakerParts } from './taker';

export interface DispatcherParts
  extends Omit<TakerParts, 'holds'>, Pick<StationHost, 'settings' | 'changed' | 'ended' | 'saw'> {
  printers(): readonly QueuePrinter[];
  /** Resolves when what an earlier run of this gateway has left is ended. */
  recovered(): Promise<unknown>;
  /** Other gateways may go on with a job that was held. */
  onReleased(): void;
  /** Something that the status shows has changed. */
  onChange(): void;
}

const TICK_MS = 200;
/** How often the store is asked for what other gateways have added. */
const POLL_MS = 1000;
/** How soon a printer that could not print, or got nothing, is tried again. */
const RETRY_MS = { withWork: 500, idle: 2000 };

/** Decides which printer prints. */
export class Dispatcher {
  readonly taker: Taker;
  readonly chore: Chore;
  /** Why the last printer that asked for labels got none, such as an empty pool, and when. */
  trouble?: { readonly reason: string; readonly at: number };
  private readonly all = new Map<QueuePrinter['client'], Station>();
  /** How each client stood when its printer was last asked. */
  private readonly lastSeen = new WeakMap<Station, string>();
  private readonly timer: NodeJS.Timeout;
  private listed: Station[] = [];
  private handover?: Promise<void>;
  private isClosed = false;

  constructor(private readonly parts: DispatcherParts) {
    this.taker = new Taker({ ...parts, holds: (except) => this.holds(except) });
    this.chore = new Chore(
      () => this.round(),
      { everyMs: POLL_MS, gatherMs: 2 },
      () => parts.onChange(),
    );
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  /** In the order of preference. */
  get stations(): readonly Station[] {
    return this.listed;
  }

  holds(except?: Station): Hold[] {
    return this.listed.flatMap((station) => {
      const { isUsable, heldJob: job, printer } = station;
      return station !== except && isUsable && job !== undefined ? { job, address: printer.address } : [];
    });
  }

  /** The one that a label was sent to, if that is one of these. */
  stationOf({ address, printer }: Label): Station | undefined {
    return this.listed.find((one) =>
      address === null ? printer === one.name : address === one.printer.address,
    );
  }

  /** For a label that nobody has seen out. Returns its station. */
  noteLost(label: Label): Station | undefined {
    if (!this.isClosed) this.refresh();
    const station = this.stationOf(label);
    if (station) station.mayHaveBeenCut = true;
    return station;
  }

  /** Resolves when the labels in that printer are out, or are stuck. It gets no more. */
  retire(client: QueuePrinter['client']): Promise<void> {
    return this.all.get(client)?.close() ?? Promise.resolve();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.chore.end();
    await Promise.all(Array.from(this.all.values(), (station) => station.close()));
  }

  private refresh(): void {
    const { settings, recorder, changed, ended, saw } = this.parts;
    const host: StationHost = {
      ...{ settings, recorder, ended, saw },
      take: (station, prepare, most) => this.take(station, prepare, most),
      changed: (station) => {
        changed(station);
        if (station.obstacle !== undefined) this.parts.onReleased();
        this.chore.ring();
      },
      rested: () => this.chore.ring(),
    };
    const before = this.listed;
    const stations = this.parts.printers().flatMap((printer) => {
      const [known, spooling] = [this.all.get(printer.client), spoolingOf(printer)];
      if (known || !spooling) return known ?? [];
      const station = new Station(printer, spooling, host);
      this.all.set(printer.client, station);
      return station;
    });
    this.listed = [...new Set(stations)];
    for (const [client, station] of this.all) {
      if (this.listed.includes(station)) continue;
      void station.close();
      if (!station.isRunning) this.all.delete(client);
    }
    if (before.length !== this.listed.length) this.parts.onChange();
  }

  private tick(): void {
    for (const station of this.listed) {
      // With no other printer to go to, a guess would only be a false alarm.
      if (this.listed.length > 1) station.noticeSilence();
      if (this.isDueForAsking(station)) this.chore.ring();
    }
  }

  private standingOf({ printer: { client } }: Station): string {
    const { state, condition } = client;
    return `${String(state === 'disconnected')} ${condition && condition.level !== 'ok' ? condition.text : ''}`;
  }

  private isDueForAsking(station: Station): boolean {
    if (station.isRunning || station.isClosing) return false;
    if (station.obstacle === undefined) return this.lastSeen.get(station) !== this.standingOf(station);
    const hasWork = Boolean(this.parts.store.standing?.waiting);
    return performance.now() - station.restedAt >= RETRY_MS[hasWork ? 'withWork' : 'idle'];
  }

  /** Nothing, if another printer comes first. */
  private wishOf(station: Station, most = Infinity): Wish | undefined {
    const others = this.listed.filter((other) => other !== station && other.isUsable && !other.hindrance);
    const wish = { station, room: station.room, most };
    if (this.parts.settings.mode === 'failover') {
      const place = this.listed.indexOf(station);
      return others.some((other) => this.listed.indexOf(other) < place)
        ? undefined
        : { ...wish, held: [], sharers: 1 };
    }
    const comesLater = others.some(
      (other) => other.inPrinter === 0 && other.heldJob === undefined && other.askedAt < station.askedAt,
    );
    return { ...wish, held: this.holds(station), sharers: comesLater ? 0 : others.length + 1 };
  }

  private async round(): Promise<boolean> {
    this.refresh();
    await this.parts.recovered();
    if (this.isClosed) return false;
    const resting = this.listed.filter(({ isRunning, isClosing }) => !isRunning && !isClosing);
    if (resting.length === 0 && this.listed.length > 0) return false;
    const plans = await this.parts.store.look(async (sheet) => {
      const found = [];
      for (const station of resting) {
        const wish = this.wishOf(station);
        found.push({ station, ...(wish && (await this.taker.plan(sheet, wish))) });
      }
      return found;
    });
    const { waiting, pause } = this.parts.store.standing ?? {};
    if (!waiting || pause) this.noteTrouble(undefined);
    const mayTry = performance.now() - (this.trouble?.at ?? -Infinity) >= RETRY_MS.idle;
    for (const { station, jobs = [], hindrance, isInUse = false } of plans) {
      this.hinder(station, hindrance);
      station.mayHaveBeenCut ||= isInUse;
      if (jobs.length === 0 && !pause) this.release(station);
      const isWanted = jobs.length > 0 && station.isUsable && mayTry;
      if (station.isClosing || (!isWanted && !this.isDueForAsking(station))) continue;
      this.lastSeen.set(station, this.standingOf(station));
      station.run(jobs.length > 0);
    }
    return false;
  }

  private async take<Prepared>(
    station: Station,
    prepare: (source: PrintSource) => Promise<Prepared>,
    most: number,
  ): Promise<SentCopy<Prepared>[]> {
    try {
      const copies = await this.taker.inTurn(async () => {
        await this.handover;
        // An unknown label may pause the queue, and a returned one goes first.
        if (!(await this.parts.recorder.flush())) throw this.parts.recorder.chore.failure;
        const wish = station.isClosing ? undefined : this.wishOf(station, most);
        const taken = wish ? await this.taker.take(wish, prepare) : [];
        if (taken.length > 0) this.handover = station.handedOver();
        return taken;
      });
      this.noteTrouble(undefined);
      if (this.listed.length > 1) this.chore.ring();
      return copies;
    } catch (error) {
      this.noteTrouble(reasonOf(error));
      this.release(station);
      return [];
    }
  }

  private release(station: Station): void {
    if (station.heldJob === undefined) return;
    station.heldJob = undefined;
    this.parts.onReleased();
  }

  private noteTrouble(reason: string | undefined): void {
    const isNews = reason !== this.trouble?.reason;
    this.trouble = reason === undefined ? undefined : { reason, at: performance.now() };
    if (isNews) this.parts.onChange();
  }

  private hinder(station: Station, hindrance: string | undefined): void {
    if (hindrance === station.hindrance) return;
    station.hindrance = hindrance;
    this.chore.ring();
    this.parts.onChange();
  }
}
