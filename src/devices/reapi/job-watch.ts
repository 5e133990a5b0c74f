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

  /** On return the tracker has the device's own word or none, and the subscriptions stand. */
  async ask(): Promise<void> {
    const { job, subscriptions } = this;
    this.askedAt = performance.now();
    await subscriptions.renew();
    if (!job.filename || !subscriptions.isActive('JOBSET')) await subscriptions.followJob();
    if (job.filename !== null) await this.askRunning();
    await subscriptions.renew();
    this.askedAt = performance.now();
    this.due = undefined;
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
    const isTold = await channel.until(
      () => reports() > before.reports,
      hearsStart && hearsStop ? channel.timeout : 0,
    );
    if (job.seen.JOBSET !== jobSets) return;
    if (!isTold) {
      job.forgetRunning();
      this.host.setCondition(undefined);
    }
    if (stood === true && isTold) return;
    if (stood === false) this.contents.lose();
    else this.contents.doubt();
    if (stood === false || !isTold || (before.running === false && job.running)) {
      job.gaps++;
      subscriptions.jobMayHaveChanged();
      await subscriptions.followJob();
    } else if (!job.running) {
      // Nothing tells whether the others stand, and while nothing prints it costs no event to make them again.
      subscriptions.doubtOthers();
      await subscriptions.renew();
      if (job.state?.running) job.gaps++;
    }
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
