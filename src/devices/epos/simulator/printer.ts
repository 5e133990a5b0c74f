import { setTimeout as sleep } from 'node:timers/promises';
import { PRINT_NAMESPACE } from '../tables/constants';
import { element, type XmlElement } from '../../../xml';
import type { Bitmap } from './paper/bitmap';
import { drawReceipt, POWER_ON, type ReceiptContent } from './paper/receipt';
import { isValid, PRINT_SCHEMA } from './paper/schema';
import { type Behaviour, USUAL } from './switches';

export interface ReceiptPrint extends ReceiptContent {
  jobId: string;
  time: string;
}

const HEALTHY = 0x0f000016;
const STOPPED = 0x0f00001c;
const DRAWER_PIN = 0x4;
const DRAWER_OPEN_MS = 5000;
const MAX_JOBS = 1000;

/** Each fault's result code, and the status that goes with it. */
export const FAULTS: ReadonlyMap<string, { readonly code: string; readonly status: number }> = new Map([
  ['paperOut', { code: 'EPTR_REC_EMPTY', status: STOPPED | 0xc0000 }],
  ['paperLow', { code: '', status: HEALTHY | 0x30000 }],
  ['coverOpen', { code: 'EPTR_COVER_OPEN', status: STOPPED | 0x20 }],
  ['cutter', { code: 'EPTR_CUTTER', status: STOPPED | 0x800 }],
  ['mechanical', { code: 'EPTR_MECHANICAL', status: STOPPED | 0x400 }],
  ['overheated', { code: 'EPTR_AUTOMATICAL', status: STOPPED | 0x4000 }],
  ['unrecoverable', { code: 'EPTR_UNRECOVERABLE', status: STOPPED | 0x2000 }],
  ['timeout', { code: 'EX_TIMEOUT', status: 0x1 }],
]);

/** The print mechanism, with its spooler if that is on. */
export class ReceiptPrinter {
  fault?: string;
  private drawerOpenedAt = -Infinity;
  private settings = { ...POWER_ON };
  private turn: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private power = new AbortController();
  /** The spooler's results, by job id. */
  private readonly spooled = new Map<string, XmlElement>();

  constructor(
    private readonly paperWidth: number,
    private readonly spooler: boolean,
    private readonly record: (print: ReceiptPrint, paper: Bitmap | undefined) => void,
    private readonly behaviour: () => Behaviour = () => USUAL,
  ) {}

  /** Somebody shuts it again after a while. */
  get isDrawerOpen(): boolean {
    return performance.now() - this.drawerOpenedAt < DRAWER_OPEN_MS;
  }

  powerOff(): void {
    this.settings = { ...POWER_ON };
    this.spooled.clear();
    this.power.abort();
    this.power = new AbortController();
  }

  /** Resolves to the `response`, unless that is lost. `isNamed`: the client gave the job id. */
  async submit(
    document: XmlElement | undefined,
    jobId: string,
    isNamed: boolean,
  ): Promise<XmlElement | undefined> {
    const { busy, faultsInBits, loseResults } = this.behaviour();
    const isOurs = document?.name === 'epos-print' && document.attribute('xmlns') === PRINT_NAMESPACE;
    if (!isOurs || !isValid(document, PRINT_SCHEMA)) return this.respond('SchemaError', 0);
    if (document.children.length === 0) {
      if (busy) return this.respond('TooManyRequests', 0);
      if (this.spooler && isNamed) return this.spooled.get(jobId) ?? this.respond('JobNotFound', 0);
      return this.respond(faultsInBits ? '' : undefined);
    }
    if (this.waiting >= MAX_JOBS) return this.respond(this.spooler ? 'EX_SPOOLER' : 'TooManyRequests', 0);
    this.waiting++;
    const { signal } = this.power;
    const printing = this.turn.then(() =>
      this.print(document, jobId, signal).catch(() => this.respond('PrintSystemError', 0)),
    );
    this.turn = printing.then((response) => {
      this.waiting--;
      if (loseResults) this.spooled.delete(jobId);
      if (this.spooled.has(jobId)) this.spooled.set(jobId, response);
    });
    if (!this.spooler) return loseResults ? undefined : printing;
    this.spooled.set(jobId, this.respond('Printing', 0));
    if (this.spooled.size > MAX_JOBS) this.spooled.delete(this.spooled.keys().next().value ?? '');
    return this.respond('', 2);
  }

  private async print(document: XmlElement, jobId: string, signal: AbortSignal): Promise<XmlElement> {
    const { printMs } = this.behaviour();
    if (printMs > 0) await sleep(printMs, undefined, { signal });
    const isStopped = Boolean(FAULTS.get(this.fault ?? '')?.code);
    const isForced = /^(true|1)$/.test(document.attribute('force') ?? '');
    if (isForced !== isStopped) return isForced ? this.respond('PrintSystemError') : this.respond();
    const allowed = ({ name }: XmlElement): boolean =>
      !isForced || /^(pulse|sound|recovery|reset)$/.test(name);
    const { content, paper } = await drawReceipt(
      document.withChildren(document.children.filter(allowed)),
      this.paperWidth,
      this.settings,
    );
    if (isForced && document.child('recovery') && /^(cutter|mechanical)$/.test(this.fault ?? ''))
      this.fault = undefined;
    if (content.drawerPulses > 0) this.drawerOpenedAt = performance.now();
    const isBlank = content.text === '' && content.images + content.codes.length === 0;
    this.record({ jobId, time: new Date().toISOString(), ...content }, isBlank ? undefined : paper);
    return this.respond('');
  }

  private respond(code?: string, status?: number): XmlElement {
    const present = FAULTS.get(this.fault ?? '') ?? { code: '', status: HEALTHY };
    const own = present.status & ~(this.isDrawerOpen ? DRAWER_PIN : 0);
    const result = code ?? present.code;
    return element('response', {
      xmlns: PRINT_NAMESPACE,
      success: result === '',
      code: result,
      status: status ?? (this.behaviour().noStatus ? undefined : own),
      battery: 0,
    });
  }
}
