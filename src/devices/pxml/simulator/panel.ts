import { type Fault, NO_FAULT, WARNING_GROUP } from '../tables/alerts';
import { element, type XmlElement } from '../../../xml';

export type StatusType = 'engine' | 'fault' | 'display';

const COLUMNS = 16;

export function padded(value: number, digits: number, radix = 10): string {
  return value.toString(radix).toUpperCase().padStart(digits, '0');
}

/** The engine state, the fault and the two-row display, which follows from both. */
export class Panel {
  fault?: Fault;
  private printing = false;

  constructor(private readonly report: (type: StatusType, status: XmlElement) => void) {}

  get halted(): boolean {
    return this.fault !== undefined && this.fault.group !== WARNING_GROUP;
  }

  get engine(): string {
    return this.halted ? 'fault' : this.printing ? 'printing' : 'idle';
  }

  get lines(): string[] {
    if (!this.fault) return ['ONLINE', this.printing ? 'PRINTING' : 'READY'];
    return [this.halted ? 'FAULT' : 'WARNING', this.fault.description.toUpperCase().slice(0, COLUMNS)];
  }

  /** One element per message: the display takes one for each row. */
  status(type: StatusType): XmlElement[] {
    if (type === 'engine') return [element('engine', { state: this.engine })];
    if (type === 'display')
      return this.lines.map((text, index) => element('display', { row: index + 1, text }));
    const { alert = NO_FAULT, group = WARNING_GROUP } = this.fault ?? {};
    return [element('fault', { alert: padded(alert, 4), group: padded(group, 4) })];
  }

  setFault(fault: Fault | undefined): void {
    this.change(() => (this.fault = fault));
  }

  setPrinting(printing: boolean): void {
    this.change(() => (this.printing = printing));
  }

  private change(apply: () => void): void {
    const read = (): Record<StatusType, unknown> => ({
      fault: this.fault?.alert,
      engine: this.engine,
      display: this.lines.join('\n'),
    });
    const before = read();
    apply();
    const after = read();
    for (const type of ['fault', 'engine', 'display'] as const) {
      if (before[type] !== after[type]) for (const status of this.status(type)) this.report(type, status);
    }
  }
}
