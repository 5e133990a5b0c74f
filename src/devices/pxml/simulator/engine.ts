import { KNOWN_FAULTS } from '../tables/alerts';
import { type Content, contentOf } from '../../../labels/content';
import type { Label } from '../../../labels/model';
import type { XmlElement } from '../../../xml';
import { jobDetail, labelDetail, odvMessage, rfidMessages } from './job-messages';
import type { Panel } from './panel';
import type { Settings } from './settings';
import type { Statistics } from './statistics';
import type { Step } from './step';
import type { PxmlSwitches } from './switches';

/** A label that has come out of the simulated printer. */
export interface LabelPrint extends Content {
  /** The marked job that it belongs to. */
  readonly job: string | null;
  /** Overstruck for a bad tag or grade. */
  readonly voided: boolean;
}

export interface EngineParts {
  readonly panel: Panel;
  readonly settings: Settings;
  readonly statistics: Statistics;
  readonly labelMs: number;
  readonly switches: { readonly now: PxmlSwitches };
  /** A step has left the buffer. */
  advanced(): void;
  /** `messages` is given the version of job status that the client has selected. */
  report(messages: (version: string) => XmlElement[]): void;
  record(print: LabelPrint): void;
  selectProtocol(protocol: string): void;
}

const TAG_FAILED = 2443;
const BARCODE_FAILED = 2407;
const FOREIGN_JOB = [
  jobDetail('jobStart', { id: 7 }),
  labelDetail('label', true),
  labelDetail('label', false),
  jobDetail('jobEnd', { id: 7 }),
];

const isEvery = (nth: number, count: number): boolean => nth > 0 && count % nth === 0;

/** Works through the print data one label at a time, and stands still during a fault. */
export class Engine {
  /** How many of the next tags and barcodes are bad. */
  badTags = 0;
  badGrades = 0;
  readonly steps: Step[] = [];
  /** The last one that came out, with all that it takes to draw it. */
  lastLabel?: Label;

  private timer?: NodeJS.Timeout;
  private job?: { id: string; failed: boolean };
  private retries = 0;
  private goodLabels = 0;

  constructor(private readonly parts: EngineParts) {}

  run(): void {
    const { panel, labelMs } = this.parts;
    for (let step = this.steps[0]; step && !this.timer && !panel.halted; step = this.steps[0]) {
      if (step.kind === 'label') {
        panel.setPrinting(true);
        this.timer = setTimeout(this.onLabelDue, labelMs, step);
      } else {
        this.steps.shift();
        this.carryOut(step);
        this.parts.advanced();
      }
    }
    if (this.steps.length === 0) panel.setPrinting(false);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = this.job = undefined;
    this.steps.length = this.retries = 0;
    this.parts.panel.setPrinting(false);
  }

  private readonly onLabelDue = (step: Step & { kind: 'label' }): void => {
    this.timer = undefined;
    if (this.parts.panel.halted) return;
    this.lastLabel = step.print.label();
    if (this.print(contentOf(this.lastLabel)) === 'again') {
      this.retries++;
    } else {
      this.retries = 0;
      if (--step.copies <= 0) this.steps.shift();
      this.parts.advanced();
    }
    this.run();
  };

  private send(message: XmlElement): void {
    this.parts.report(() => [message]);
  }

  private carryOut(step: Exclude<Step, { kind: 'label' }>): void {
    if (step.kind === 'protocol') {
      this.parts.selectProtocol(step.protocol);
    } else if (step.kind === 'error') {
      const mode = this.parts.settings.value('pglErrorReport', 'pglErrorReport');
      if (mode === 'on' || mode === 'host')
        this.send(jobDetail('errorReport', { id: this.job?.id, error: step.error }));
      if (mode === 'on') this.send(labelDetail('errorLabel', false));
    } else {
      const { foreignJobs, unmarkedLoss } = this.parts.switches.now;
      if (foreignJobs && step.kind === 'jobStart') for (const message of FOREIGN_JOB) this.send(message);
      this.send(
        jobDetail(step.kind, {
          id: step.id,
          failure: step.kind === 'jobEnd' && this.job?.failed && !unmarkedLoss ? 1 : undefined,
        }),
      );
      this.job = step.kind === 'jobStart' ? { id: step.id, failed: false } : undefined;
    }
  }

  private print(label: Content): 'again' | 'done' {
    const { settings, panel } = this.parts;
    const failed = !this.writeTags(label)
      ? 'rfidSetting'
      : !this.gradeBarcodes(label)
        ? 'odvSetting'
        : undefined;
    const { missingLabelReports, extraLabels } = this.parts.switches.now;
    if (!failed) this.goodLabels++;
    const copies = !failed && isEvery(extraLabels, this.goodLabels) ? 2 : 1;
    for (let copy = 0; copy < copies; copy++) {
      this.parts.record({ ...label, job: this.job?.id ?? null, voided: failed !== undefined });
      if (failed || !isEvery(missingLabelReports, this.goodLabels))
        this.send(labelDetail('label', failed !== undefined));
    }
    if (!failed) return 'done';
    const isTag = failed === 'rfidSetting';
    const handling = settings.value(failed, 'errorHandling');
    if (handling.includes('stop')) panel.setFault(KNOWN_FAULTS.get(isTag ? TAG_FAILED : BARCODE_FAILED));
    const allowed = Number(settings.value(failed, isTag ? 'printerRetry' : 'numRetry'));
    if (handling.includes(isTag ? 'overstrike' : 'retry') && this.retries < allowed) return 'again';
    if (this.job) this.job.failed = true;
    return 'done';
  }

  private writeTags({ tags }: Content): boolean {
    const { settings, statistics } = this.parts;
    if (!settings.isOn('rfidSetting', 'readerEnable')) return true;
    return tags.every((tag) => {
      const failure = this.badTags > 0;
      const counts = statistics.rfid;
      counts.TagWriteCount++;
      if (failure) {
        this.badTags--;
        counts.TagFailedCount++;
      }
      const tagName = settings.value('rfidSetting', 'tagName');
      const attempt = {
        ...tag,
        failure,
        tagName,
        retries: this.retries,
        writeCount: counts.TagWriteCount,
        failedCount: counts.TagFailedCount,
      };
      this.parts.report((version) => rfidMessages(attempt, version));
      return !failure;
    });
  }

  private gradeBarcodes({ barcodes }: Content): boolean {
    const { settings, statistics } = this.parts;
    if (barcodes.length === 0 || !settings.isOn('odvSetting', 'odvEnable')) return true;
    const isBad = this.badGrades > 0;
    if (isBad) this.badGrades--;
    statistics.odv[isBad ? 'formsBad' : 'formsGood']++;
    statistics.odv.codesReported += barcodes.length;
    if (
      settings.value('odvSetting', 'telemPath') === 'network' &&
      this.parts.switches.now.version === '2.2'
    ) {
      barcodes.forEach((barcode, index) => this.send(odvMessage(barcode, isBad && index === 0)));
    }
    return !isBad;
  }
}
