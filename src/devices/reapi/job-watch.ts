import type { SessionHost } from '../../link/device-client';
import type { Commander } from './commander';
import type { JobContents } from './job-contents';
import type { JobTracker } from './job-tracker';
import type { Subscriptions } from './subscriptions';

type Cause = 'heartbeat' | 'request';

/**
 * Asks the device for its job. No command does that, but a new subscription is answered with the state.
 * Loading the same job again ends the subscriptions, and need not raise `JOBSET`.
 */
export class JobWatch {
  private askedAt = performance.now();
  private due?: Cause;
  /**
   * Whether the device refuses to end just those subscriptions that it does not have.
   * The heartbeat finds that out for itself, so that a trace can be replayed without it.
   */
  private readonly isTelling: Partial<Record<Cause, boolean>> = {};
  /** Whether a subscription that is made again is answered with the state. The manual promises only the first. */
  private repeatsState?: boolean;

  constructor(
    private readonly commander: Commander,
    private readonly job: JobTracker,
    private readonly contents: JobContents,
    private readonly subscriptions: Subscriptions,
    private readonly host: SessionHost,
    private readonly heartbeat: number,
  ) {}

  /** Has the device asked ahead of the next request. */
  doubt(cause: Cause): void {
    if (this.due !== 'request') this.due = cause;
    this.host.requestUpkeep();
  }

  /** A busy link has no heartbeat. A running job needs none, since it is heard to stop before any load. */
  noteTraffic(): void {
    if (this.heartbeat === 0 || this.job.running !== false || !this.job.filename) return;
    if (performance.now() - this.askedAt < this.heartbeat) return;
    this.askedAt = performance.now();
    this.doubt('heartbeat');
  }

  async upkeep(): Promise<void> {
    await this.subscriptions.renew();
    if (!this.due) return;
    this.commander.isRoutine = this.due === 'heartbeat';
    await this.ask().finally(() => (this.commander.isRoutine = false));
  }

  /** Resolves to whether the tracker's state is the device's present word. On return the subscriptions stand. */
  async ask(): Promise<boolean> {
    const { job, subscriptions } = this;
    this.askedAt = performance.now();
    await subscriptions.renew();
    if (!job.filename || !subscriptions.isActive('JOBSET')) await subscriptions.followJob();
    if (job.filename !== null) await (this.repeatsState === false ? this.askStanding() : this.askRunning());
    await subscriptions.renew();
    this.askedAt = performance.now();
    this.due = undefined;
    return job.filename === null || (job.running !== undefined && this.repeatsState !== false);
  }

  private async askRunning(): Promise<void> {
    const { job, subscriptions } = this;
    const jobSets = job.seen.JOBSET;
    const { channel } = this.commander;
    const reports = (): number => job.seen.JOBSET + job.seen.JOBSTARTED + job.seen.JOBSTOPPED;
    // In turn, so that one of the two stands at every moment, and a load in between ends it.
    const first = await this.end('JOBSTARTED');
    const before = { reports: reports(), running: job.running };
    const hearsStart = await subscriptions.repeat('JOBSTARTED');
    const second = await this.end('JOBSTOPPED');
    const hearsStop = await subscriptions.repeat('JOBSTOPPED');
    const stood = first && second;
    const hearsBoth = hearsStart && hearsStop;
    const wait = this.repeatsState ? channel.timeout : subscriptions.reportWait;
    const isTold = await channel.until(() => reports() > before.reports, hearsBoth ? wait : 0);
    if (job.seen.JOBSET !== jobSets) return;
    if (hearsBoth && !isTold) this.repeatsState ??= false;
    if (isTold && stood !== false && job.running === before.running) this.repeatsState = true;
    // Where the events are all that a device tells, their word stands for as long as their subscriptions do.
    const isUnknown = !isTold && (this.repeatsState !== false || stood === false);
    if (isUnknown) this.forgetRunning();
    if (stood === true && !isUnknown) return;
    this.doubtContents(stood);
    if (stood === false || isUnknown || (before.running === false && job.running)) {
      await this.noteGap();
    } else if (isTold && !job.running) {
      // Nothing tells whether the others stand, and while nothing prints it costs no event to make them again.
      subscriptions.doubtOthers();
      await subscriptions.renew();
      if (job.state?.running) job.gaps++;
    }
  }

  /** Tries only the subscription whose event is not due, since nothing would make up for one that is missed. */
  private async askStanding(): Promise<void> {
    const { job, subscriptions } = this;
    const jobSets = job.seen.JOBSET;
    const [idle, due] = job.running === false ? ['JOBSTOPPED', 'JOBSTARTED'] : ['JOBSTARTED', 'JOBSTOPPED'];
    const stood = await this.end(idle);
    if (job.seen.JOBSET !== jobSets) return;
    if (stood === false) this.forgetRunning();
    await subscriptions.repeat(idle);
    if (stood === true) return;
    this.doubtContents(stood);
    if (stood === undefined) return;
    await subscriptions.repeat(due);
    await this.noteGap();
  }

  private forgetRunning(): void {
    this.job.forgetRunning();
    this.host.setCondition(undefined);
  }

  private doubtContents(stood: boolean | undefined): void {
    if (stood === false) this.contents.lose();
    else this.contents.doubt();
  }

  private async noteGap(): Promise<void> {
    this.job.gaps++;
    this.subscriptions.jobMayHaveChanged();
    await this.subscriptions.followJob();
  }

  /** Resolves to whether the device still had the subscription, if its answer shows that. */
  private async end(event: string): Promise<boolean | undefined> {
    const { subscriptions } = this;
    if (!subscriptions.isActive(event)) return undefined;
    const stood = await subscriptions.end(event);
    const cause = this.commander.isRoutine ? 'heartbeat' : 'request';
    if (stood !== undefined && this.isTelling[cause] === undefined) {
      // The manual does not say how a device answers, so the opposite case is tried once.
      if (!stood) await subscriptions.repeat(event);
      this.isTelling[cause] = (await subscriptions.end(event)) === !stood;
    }
    return this.isTelling[cause] ? stood : undefined;
  }
}
