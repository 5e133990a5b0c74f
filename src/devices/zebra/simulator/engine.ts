import { type Content, contentOf } from '../../../labels/content';
import type { Label, Print } from '../../../labels/model';
import { INTERRUPTING } from '../tables/conditions';
import type { Switched } from './switches';
import { Timers } from './timers';

/** A label that has come out of the simulated printer. */
export interface ZebraLabelPrint extends Content {
  /** Marked VOID for a bad tag. */
  readonly voided: boolean;
  /** A fault or a power cut has stopped it halfway. Its barcode may still scan. */
  readonly interrupted: boolean;
}

/** A format's labels, or what it does without printing. */
export type Step = { readonly print: Print; copies: number } | { readonly act: () => void };

export const MAX_STEPS = 100_000;
/** The default of `^RS`. After these the format is dropped. */
const TAG_ATTEMPTS = 3;

/** Works through the formats one label at a time, and stands still during a fault or a pause. */
export class Engine {
  readonly steps: Step[] = [];
  fault?: string;
  isPaused = false;
  /** `^JZ`. */
  reprints = true;
  badTags = 0;
  readonly counts = { labels: 7336, validTags: 0, voidTags: 0 };
  lastLabel?: Label;

  private underWay?: {
    readonly step: Step & { copies: number };
    readonly label: Label;
    readonly timer: NodeJS.Timeout;
    readonly isVoid: boolean;
    readonly isCounted: boolean;
  };
  private attempts = 0;
  private readonly lag = new Timers();

  constructor(
    private readonly switches: Switched,
    private readonly labelMs: number,
    private readonly record: (print: ZebraLabelPrint) => void,
  ) {}

  /** The formats in the buffer, and the labels left of the first, as the status shows them. */
  get backlog(): { formats: number; labels: number } {
    const { steps, underWay } = this;
    const first = underWay?.step ?? steps[0];
    const hidden = Number(underWay !== undefined && this.switches.now.hidesPrinting);
    const labels = first && 'copies' in first ? first.copies - hidden : 0;
    return { formats: Math.max(0, steps.length - hidden), labels };
  }

  run(): void {
    for (let step = this.steps[0]; step && !this.underWay; step = this.steps[0]) {
      if ('act' in step) {
        this.steps.shift();
        step.act();
      } else if (this.fault === undefined && !this.isPaused) this.begin(step);
      else return;
    }
  }

  /** The label under way is finished. */
  cancel(): void {
    this.steps.length = this.attempts = 0;
    if (this.underWay) this.underWay.step.copies = 1;
  }

  raise(fault: string): void {
    this.fault = fault;
    this.isPaused = true;
    if (INTERRUPTING.includes(fault)) this.interrupt();
  }

  clear(): void {
    this.fault = undefined;
    this.isPaused &&= this.switches.now.staysPaused;
    this.run();
  }

  powerOff(): void {
    this.interrupt();
    this.cancel();
    this.lag.clear();
    this.counts.labels -= this.switches.now.forgetsCounts;
    this.reprints = true;
    this.isPaused = this.fault !== undefined;
  }

  private begin(step: Step & { print: Print; copies: number }): void {
    const label = step.print.label();
    const isVoid = this.badTags > 0 && label.marks.some(({ kind }) => kind === 'tag');
    const { countsEarly, countsSpoilt } = this.switches.now;
    const isCounted = countsEarly && (!isVoid || countsSpoilt);
    if (isVoid) this.badTags--;
    if (isCounted) this.counts.labels++;
    this.underWay = {
      step,
      label,
      isVoid,
      isCounted,
      timer: setTimeout(() => this.finish(false), this.labelMs),
    };
  }

  private interrupt(): void {
    clearTimeout(this.underWay?.timer);
    this.finish(true);
  }

  private finish(interrupted: boolean): void {
    const { underWay, counts } = this;
    if (!underWay) return;
    const { step, label, isVoid, isCounted } = underWay;
    const { countsSpoilt, countLagMs } = this.switches.now;
    const content = contentOf(label);
    this.underWay = undefined;
    this.lastLabel = label;
    if (!isCounted && (countsSpoilt || !(isVoid || interrupted)))
      this.lag.after(countLagMs, () => counts.labels++);
    if (content.tags.length > 0 && !interrupted) counts[isVoid ? 'voidTags' : 'validTags']++;
    this.attempts = isVoid ? this.attempts + 1 : 0;
    if (this.attempts >= TAG_ATTEMPTS) step.copies = this.attempts = 0;
    else if (!isVoid && !(interrupted && this.reprints)) step.copies--;
    if (step.copies <= 0 && this.steps[0] === step) this.steps.shift();
    this.record({ ...content, voided: isVoid, interrupted });
    if (!interrupted) this.run();
  }
}
