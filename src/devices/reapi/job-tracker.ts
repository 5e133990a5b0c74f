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

  /** The latest error or warning of the print system, until the job is started or changed. */
  trouble?: { readonly status: Status; readonly at: number };

  constructor(readonly lastStop: StopRecord) {}

  get state(): JobState | undefined {
    const { filename, running } = this;
    return filename === undefined || running === undefined ? undefined : { filename, running };
  }

  /** Returns whether the event was about the job. */
  follow({ name, data, status }: CommandMessage): boolean {
    const cause = name === 'GETPRINTSTATUS' ? (readStatus(data.child('Status')) ?? status) : undefined;
    if (cause) this.trouble = cause.code === 0 ? undefined : { status: cause, at: performance.now() };
    if (name === 'JOBSET' || name === 'JOBSTARTED') this.trouble = undefined;
    if (name === 'JOBSET') {
      this.startsAtChange = this.seen.JOBSTARTED;
      const filename = data.textOf('Filename')?.trim() ?? '';
      this.loadFailure = status && isFailure(status) ? status : undefined;
      this.filename = filename === '' || this.loadFailure ? null : filename;
      // A job is stopped when it is set, but one that was there before this connection may be running.
      this.setRunning(this.filename === null || this.seen.JOBSET > 0 ? false : undefined);
    } else if (name === 'JOBSTARTED' || name === 'JOBSTOPPED') {
      this.setRunning(name === 'JOBSTARTED');
    } else {
      return false;
    }
    this.seen[name]++;
    return true;
  }

  private setRunning(running: boolean | undefined): void {
    if (this.running === true && running !== true) this.lastStop.at = performance.now();
    this.running = running;
  }
}
