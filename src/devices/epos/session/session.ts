import { MarklineError, unlessRefused } from '../../../errors';
import type { SessionHost } from '../../../link/device-client';
import type { Channel, Reader, Session } from '../../../link/protocol';
import type { XmlElement } from '../../../xml';
import { LOCAL_PRINTER, PRINT_NAMESPACE } from '../tables/constants';
import { emptyDocument, type WrittenDocument } from '../document/written';
import { type PrinterCondition, summarise } from '../status';
import { type Response, toCondition, withoutStatus } from './response';

/** A document on its way to a printer or a display. */
export interface Job {
  readonly kind: 'print' | 'display';
  readonly deviceId: string;
  readonly document: WrittenDocument;
  /** How long the device may take, in ms. The client waits its own timeout longer. */
  readonly timeout: number;
  readonly jobId?: string;
  /** It only asks, so losing it leaves nothing in doubt. */
  readonly preparatory?: boolean;
}

/** How often a watched printer is asked, and a device that could not be opened is tried again. */
export const POLL_MS = 3000;
const QUERY_TIMEOUT_MS = 1000;

/** The empty job that asks for the status, or with an id for that job's result. */
export function query(deviceId: string, timeout: number, jobId?: string): Job {
  return {
    kind: 'print',
    deviceId,
    document: emptyDocument('epos-print', PRINT_NAMESPACE),
    timeout: Math.min(Math.max(QUERY_TIMEOUT_MS, Math.round(timeout / 2)), 60_000),
    jobId,
    preparatory: true,
  };
}

/** What ePOS-Device XML and ePOS-Print over HTTP share: jobs, and the watch on the printers' status. */
export abstract class EposSession implements Session<XmlElement> {
  abstract readonly reader: Reader<XmlElement>;
  private readonly published = new Map<string, string>();
  private upkeepTimer?: NodeJS.Timeout;
  private pollDue = false;
  private ended = false;

  constructor(
    protected readonly channel: Channel<XmlElement>,
    protected readonly host: SessionHost,
  ) {}

  abstract open(): Promise<void>;
  abstract ping(): Promise<unknown>;
  abstract receive(message: XmlElement): void;
  abstract submit(job: Job): Promise<Response>;

  async condition(deviceId: string): Promise<PrinterCondition> {
    try {
      const condition = toCondition(await this.submit(query(deviceId, this.channel.timeout)));
      this.learn(deviceId, condition);
      return condition;
    } catch (error) {
      // Listeners must not be left with the last status that could be had.
      if (error instanceof MarklineError && this.published.has(deviceId))
        this.learn(deviceId, withoutStatus());
      throw error;
    }
  }

  /** The protocol has no status event, so the printers that somebody listens to are asked. */
  async upkeep(): Promise<void> {
    const watched = this.watchedPrinters();
    const isDue = this.pollDue;
    this.pollDue = false;
    for (const id of this.published.keys()) if (!watched.has(id)) this.unwatch(id);
    for (const id of watched) if (isDue || !this.published.has(id)) await unlessRefused(this.condition(id));
    if (watched.size > 0) this.upkeepLater();
  }

  closed(): void {
    this.ended = true;
    clearTimeout(this.upkeepTimer);
  }

  protected upkeepLater(): void {
    if (this.ended) return;
    this.upkeepTimer ??= setTimeout(() => {
      this.upkeepTimer = undefined;
      this.pollDue = true;
      this.host.requestUpkeep();
    }, POLL_MS);
  }

  protected showCondition(condition: PrinterCondition | undefined): void {
    this.host.setCondition(condition && summarise(condition));
  }

  private learn(deviceId: string, condition: PrinterCondition): void {
    if (!this.watchedPrinters().has(deviceId)) return;
    const text = JSON.stringify(condition);
    if (text === this.published.get(deviceId)) return;
    this.published.set(deviceId, text);
    if (deviceId === LOCAL_PRINTER) this.showCondition(condition);
    this.host.events.publish(
      { topic: 'status', payload: structuredClone(condition), source: deviceId },
      deviceId,
    );
  }

  private unwatch(deviceId: string): void {
    this.published.delete(deviceId);
    this.host.events.forget(deviceId);
    if (deviceId === LOCAL_PRINTER) this.showCondition(undefined);
  }

  private watchedPrinters(): Set<string> {
    const ids = new Set<string>();
    for (const { events, source } of this.host.events.subscribers) {
      if (!source && events.has('status')) ids.add(LOCAL_PRINTER);
      if (source?.type === 'type_printer' && (events.size === 0 || events.has('status'))) ids.add(source.id);
    }
    return ids;
  }
}
