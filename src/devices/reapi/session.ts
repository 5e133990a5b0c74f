import type { Action, Queueing, RunArguments } from '../../actions/action';
import type { SessionHost } from '../../link/device-client';
import type { Channel, Session } from '../../link/protocol';
import type { RequestIds } from '../../link/request-ids';
import { Commander, PROBE } from './commander';
import { decodeEvent, wireName } from './events';
import type { JobContents } from './job-contents';
import { JobTracker, type StopRecord } from './job-tracker';
import { JobWatch } from './job-watch';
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

/** What a client's connections have in common. */
export interface Shared {
  readonly ids: RequestIds;
  readonly lastStop: StopRecord;
  readonly contents: JobContents;
  readonly beforeJobChange: Iterable<JobChangeHook>;
  readonly heartbeat: number;
}

/** One connection to a REA JET device. */
export class ReapiSession implements Session<ReapiMessage> {
  readonly reader = new ReapiReader();
  readonly commander: Commander;
  readonly job: JobTracker;
  readonly contents: JobContents;
  readonly labels: LabelIndex;
  readonly subscriptions: Subscriptions;
  readonly watch: JobWatch;
  readonly beforeJobChange: Iterable<JobChangeHook>;
  /** The latest such event, by its name. */
  readonly reports = new Map<string, CommandMessage>();
  private readonly writes = new Map<string, number>();
  /** The latest event of each state, as text. */
  private readonly states = new Map<string, string>();

  constructor(
    channel: Channel<ReapiMessage>,
    private readonly host: SessionHost,
    { ids, lastStop, contents, beforeJobChange, heartbeat }: Shared,
  ) {
    const commander = (this.commander = new Commander(channel, ids, {
      warn: (text) => host.warn(text),
      answered: () => this.watch.noteTraffic(),
      refused: () => this.watch.doubt('request'),
    }));
    this.beforeJobChange = beforeJobChange;
    this.contents = contents;
    this.job = new JobTracker(lastStop);
    this.labels = new LabelIndex(commander);
    this.subscriptions = new Subscriptions(commander, this.job, this.labels, host);
    this.watch = new JobWatch(commander, this.job, contents, this.subscriptions, host, heartbeat);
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

  warn(text: string): void {
    this.host.warn(text);
  }

  async open(): Promise<void> {
    await this.commander.open();
    await this.subscriptions.followJob();
  }

  upkeep(): Promise<void> {
    return this.watch.upkeep();
  }

  ping(): Promise<unknown> {
    // A heartbeat is one request, and may fall into a task. Asking for the job takes several, and waits its turn.
    if (this.job.filename !== null) this.watch.doubt('heartbeat');
    return this.commander.prepare(PROBE);
  }

  receive(message: ReapiMessage): void {
    if (message.kind !== 'command') {
      this.host.warn(`ignored a ${message.kind} message outside the handshake`);
    } else if (this.commander.takeProbeReply(message)) {
      return;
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
    const event = { topic: wireName(message.name), payload: decodeEvent(message) };
    const state = STATES.get(event.topic);
    const text = state && JSON.stringify(event);
    const isEcho =
      this.subscriptions.takeEcho(message.name) && state !== undefined && this.states.get(state) === text;
    if (this.job.follow(message, isEcho)) this.showJob();
    if (REPORTS.includes(message.name)) this.reports.set(message.name, message);
    this.watch.noteTraffic();
    if (isEcho) return;
    if (message.name === 'JOBSET') {
      this.states.clear();
      this.contents.followJobSet(this.job.filename, this.job.seen.JOBSET === 1);
      this.host.events.forget('running');
      this.subscriptions.jobChanged();
      this.host.requestUpkeep();
    }
    if (state && text) this.states.set(state, text);
    this.host.events.publish(event, state);
  }

  private showJob(): void {
    const { state } = this.job;
    const text = state?.filename === null ? 'no job' : state?.running ? 'running' : 'stopped';
    this.host.setCondition(state && { level: 'ok', text });
  }
}
