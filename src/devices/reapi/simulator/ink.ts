import { element, leaf, type XmlChildren } from '../../../xml';

export const CARTRIDGE_ML = 42;
const NL_PER_ML = 1_000_000;

/** An HR's cartridges, one for each head. */
export class Ink {
  /** In ml. */
  readonly levels: number[];
  /** In nl. So little that a demo runs for weeks; a real print takes some hundreds. */
  usagePerPrint = 20;
  readonly parameters = {
    warningLevel: 10,
    errorLevel: 1,
    warningEvent: 'None',
    errorEvent: 'StopJob',
    voltageMode: 'ChipVoltage',
  };
  private reported = '';

  constructor(heads: number) {
    this.levels = Array.from({ length: heads }, () => CARTRIDGE_ML);
    this.takeChange();
  }

  use(head: number): void {
    const level = this.levels[head];
    if (level !== undefined) this.levels[head] = Math.max(0, level - this.usagePerPrint / NL_PER_ML);
  }

  /** Whether a job must not run on this head. */
  blocks(head: number): boolean {
    const level = this.levels[head] ?? Infinity;
    if (this.parameters.warningEvent === 'StopJob' && this.hasWarning(level)) return true;
    return level === 0 || (this.parameters.errorEvent === 'StopJob' && this.hasError(level));
  }

  replaceSpent(): void {
    for (const [head, level] of this.levels.entries()) {
      if (this.hasError(level)) this.levels[head] = CARTRIDGE_ML;
    }
  }

  /** Whether a warning or an error has come or gone since the last call. */
  takeChange(): boolean {
    const before = this.reported;
    this.reported = this.levels.map((level) => +this.hasWarning(level) + 2 * +this.hasError(level)).join();
    return this.reported !== before;
  }

  /** `inUse` are the loaded job's heads. */
  report(inUse: readonly number[]): XmlChildren {
    return this.levels.map((level, head) => {
      const usage = inUse.includes(head) ? this.usagePerPrint : undefined;
      return element('CARTRIDGE', {}, [
        leaf('PRINTHEAD_ID', head),
        leaf('NAME', 'Simulated black'),
        leaf('InkID', '000000001'),
        element('MaxLevel', { unit: 'ml' }, CARTRIDGE_ML.toFixed(3)),
        element('GAUGE_ML', { unit: 'ml' }, level.toFixed(3)),
        leaf('GAUGE_PERCENT', ((100 * level) / CARTRIDGE_ML).toFixed(3)),
        leaf('LABELSPRINTABLE', usage ? Math.floor((level * NL_PER_ML) / usage) : -1),
        element('InkUsagePerPrint', { unit: 'nl' }, usage?.toFixed(3) ?? -1),
        leaf('INKUSAGEPERPRINT', Math.round(usage ?? -1)),
        leaf('BULK', 'False'),
        leaf('TEMP', -1),
        leaf('DEFECTNOZZELS', 0),
        element('State'),
        element('Warning', {}, this.hasWarning(level) ? [element('Ink')] : []),
        element('Error', {}, this.hasError(level) ? [element('Ink')] : []),
      ]);
    });
  }

  private hasWarning(level: number): boolean {
    return level < this.parameters.warningLevel;
  }

  private hasError(level: number): boolean {
    return level === 0 || level < this.parameters.errorLevel;
  }
}
