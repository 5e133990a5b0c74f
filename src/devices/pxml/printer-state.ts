import type { Condition } from '../../link/device-client';
import { type Fault, NO_FAULT, WARNING_GROUP } from './tables/alerts';

/** The engine state and the fault, as far as the printer reports them on this connection. */
export class PrinterState {
  engine?: string;
  fault?: Fault;
  /** Since when there has been an obstacle, by `performance.now()`. */
  blockedSince?: number;

  set(change: Pick<PrinterState, 'engine' | 'fault'>): void {
    Object.assign(this, change);
    this.blockedSince = this.obstacle === undefined ? undefined : (this.blockedSince ?? performance.now());
  }

  get isFaulted(): boolean {
    return this.fault !== undefined && this.fault.group !== WARNING_GROUP;
  }

  /** What keeps the printer from printing until somebody sees to it. */
  get obstacle(): string | undefined {
    if (this.isFaulted) return this.fault?.description;
    if (this.engine === 'offline') return 'printer offline';
    return this.engine === 'fault' ? 'fault' : undefined;
  }

  get condition(): Condition | undefined {
    const { obstacle, fault, engine } = this;
    if (obstacle !== undefined)
      return { level: engine === 'offline' && !this.isFaulted ? 'warning' : 'error', text: obstacle };
    if (fault && fault.alert !== NO_FAULT) return { level: 'warning', text: fault.description };
    return engine === undefined ? undefined : { level: 'ok', text: engine };
  }
}
