import type { Action, Queueing, RunArguments } from '../../actions/action';
import type { SessionHost } from '../../link/device-client';
import type { Session } from '../../link/protocol';
import type { XmlElement } from '../../xml';
import type { Commander } from './commander';
import { decodeEvent, wireName } from './events';
import { JobTracker, type StopRecord } from './job-tracker';
import { LabelIndex } from './label-index';
import { type CommandMessage, type ReapiMessage, ReapiReader } from './messages';
import { describeStatus } from './status';
import { Subscriptions } from './subscriptions';

/** The events that report a lasting state, which a later subscriber should learn as well. */
const STATES = new Map([
  ['JOBSET', 'JOBSET'],
  ['JOBSTARTED', 'running'],
  ['JOBSTOPPED', 'running'],
  ['IOCONFIGURATIONSET', 'IOCONFIGURATIONSET'],
  ['LASERUNITINFO', 'LASERUNITINFO'],
]);

/** The events that a command waits for. */
const REPORTS = ['PURGECOMPLETED', 'LASERUNITINFO'];

export type JobChangeHook = (session: ReapiSession) => Promise<void>;

/** One connection to a REA JET device. */
export class ReapiSession implements Session<ReapiMessage> {
  readonly reader = new ReapiReader();
  readonly job: JobTracker;
  readonly labels: LabelIndex;
  readonly subscriptions: Subscriptions;
  /** The data of the latest such event, by its name. */
  readonly reports = new Map<string, XmlElement>();
  private readonly writes = new Map<string, number>();

  constructor(
    readonly commander: Commander,
    lastStop: StopRecord,
    private readonly host: SessionHost,
    readonly beforeJobChange: Iterable<JobChangeHook>,
  ) {
    this.job = new JobTracker(lastStop);
    this.labels = new LabelIndex(commander);
    this.subscriptions = new Subscriptions(commander, this.job, this.labels, host);
  }

  /** Carries out an action as one step of the queued task that has this session. */
  run<Input, Output>(
    action: Action<Queueing<ReapiSession>, Input, Output>,
    ...[input, options = {}]: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return action.invoke({ enqueue: (work) => work(this) }, input, options);
  }

  /** How often the label actions have written to a content, since this was first asked of it. */
  writesTo(path: string): number {
    if (!this.writes.has(path)) this.writes.set(path, 0);
    return this.writes.get(path) ?? 0;
  }

  noteWrite(path: string): void {
    if (this.writes.has(path)) this.writes.set(path, this.writesTo(path) + 1);
  }

  async open(): Promise<void> {
    await this.commander.open();
    await this.subscriptions.followJob();
  }

  upkeep(): Promise<void> {
    return this.subscriptions.renew();
  }

  /** Known to be answered by real firmware, which `GETPRINTSTATUS` is not. */
  ping(): Promise<unknown> {
    return this.commander.prepare('GETDATETIME');
  }

  receive(message: ReapiMessage): void {
    if (message.kind !== 'command') {
      this.host.warn(`ignored a ${message.kind} message outside the handshake`);
    } else if (message.name === '') {
      const detail = message.status ? ` (${describeStatus(message.status)})` : '';
      this.host.warn(`ignored an answer that no request was waiting for${detail}`);
    } else if (message.id === '' || message.name === 'GETCARTRIDGES') {
      this.onEvent(message);
    } else {
      this.host.warn(`ignored an answer (${message.name}) that no request was waiting for`);
    }
  }

  private onEvent(message: CommandMessage): void {
    if (this.job.follow(message)) this.showJob();
    if (REPORTS.includes(message.name)) this.reports.set(message.name, message.data);
    if (message.name === 'JOBSET') {
      this.host.events.forget('running');
      this.subscriptions.jobChanged();
      this.host.requestUpkeep();
    }
    const topic = wireName(message.name);
    this.host.events.publish({ topic, payload: decodeEvent(message) }, STATES.get(topic));
  }

  private showJob(): void {
    const { state } = this.job;
    const text = state?.filename === null ? 'no job' : state?.running ? 'running' : 'stopped';
    this.host.setCondition(state && { level: 'ok', text });
  }
}
