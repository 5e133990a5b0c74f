import type { CommandMessage } from './messages';
import { isFailure, readStatus, type Status } from './status';

export interface JobState {
  /** Null when no job is loaded. */
  filename: string | null;
  running: boolean;
}

/** What outlives a connection. */
export interface StopRecord {
  /** When a running job was last seen to stop, by `performance.now()`. */
  at: number;
}

/** The job as the device's events tell it. A command's reply only says that it was accepted. */
export class JobTracker {
  /** Undefined until the device has said. */
  filename?: string | null;
  running?: boolean;
  /** Counts of the events seen, for waiting on the next one. */
  readonly seen = { JOBSET: 0, JOBSTARTED: 0, JOBSTOPPED: 0 };
  /** `seen.JOBSTARTED` at the latest `JOBSET`. */
  startsAtChange = 0;
  /** Set while the latest `JOBSET` reports that loading failed. */
  loadFailure?: Status;
  /** Loads that were sent, and that the device has neither refused nor reported. */
  openLoads = 0;
  /** How often the subscriptions were found gone without a `JOBSET`. What happened meanwhile is unknown. */
  gaps = 0;
  /** The latest error of the print system. Each is a new object, for waiting on the next one. */
  failure?: Status;

  /** The latest error or warning of the print system, until the job is started or changed. */
  trouble?: { readonly status: Status; readonly at: number };

  constructor(readonly lastStop: StopRecord) {}

  get state(): JobState | undefined {
    const { filename, running } = this;
    return filename === undefined || running === undefined ? undefined : { filename, running };
  }

  /** Returns whether the event was about the job. An echo repeats the state for a new subscription. */
  follow({ name, data, status }: CommandMessage, isEcho: boolean): boolean {
    const failure = status && isFailure(status) ? status : undefined;
    if (name === 'GETPRINTSTATUS') this.noteTrouble(readStatus(data.child('Status')) ?? status);
    if (name !== 'JOBSET' && name !== 'JOBSTARTED' && name !== 'JOBSTOPPED') return false;
    if (name === 'JOBSET' && isEcho) return true;
    if (name !== 'JOBSTOPPED' && !isEcho) this.trouble = undefined;
    if (name === 'JOBSET') {
      this.onJobSet(data.textOf('Filename')?.trim() ?? '', failure);
    } else {
      this.setRunning(name === 'JOBSTARTED');
      if (failure && !isEcho) this.noteTrouble(failure);
    }
    this.seen[name]++;
    return true;
  }

  closeLoad(): void {
    this.openLoads = Math.max(0, this.openLoads - 1);
  }

  /** The device was asked, and did not say. */
  forgetRunning(): void {
    this.setRunning(undefined);
  }

  private onJobSet(filename: string, failure: Status | undefined): void {
    this.startsAtChange = this.seen.JOBSTARTED;
    this.loadFailure = failure;
    this.filename = filename === '' || failure ? null : filename;
    if (filename !== '' || failure) this.closeLoad();
    // A job is stopped when it is set, but one that was there before this connection may be running.
    this.setRunning(this.filename === null || this.seen.JOBSET > 0 ? false : undefined);
  }

  private noteTrouble(status: Status | undefined): void {
    if (!status) return;
    this.trouble = status.code === 0 ? undefined : { status, at: performance.now() };
    if (isFailure(status)) this.failure = status;
  }

  private setRunning(running: boolean | undefined): void {
    if (this.running === true && running !== true) this.lastStop.at = performance.now();
    this.running = running;
  }
}
