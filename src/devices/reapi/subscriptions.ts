import type { SessionHost } from '../../link/device-client';
import { hasCode, unlessRefused } from '../../errors';
import { element, leaf, type XmlChildren } from '../../xml';
import type { Commander } from './commander';
import { type EventScope, REAPI_EVENTS } from './tables/events';
import type { JobTracker } from './job-tracker';
import type { LabelIndex } from './label-index';

interface Subscription {
  readonly event: string;
  readonly scope: EventScope;
  /** The group or identifier. */
  readonly argument?: string;
  /** Whether a refusal deserves a warning. */
  readonly expected: boolean;
}

/** `doubtful`: a job change may or may not have cancelled it. */
type Standing = 'active' | 'refused' | 'doubtful';

/** The job state is always followed. */
const OWN_EVENTS = ['JOBSET', 'JOBSTARTED', 'JOBSTOPPED'];

/** The only range of label events that the manual shows. */
const LABEL_EVENTS = '3500-3627';

/** How long the report that follows a subscription may take. */
const REPORT_WAIT_MS = 1000;

const MAX_RENEWALS = 20;

/** Keeps one connection's subscriptions in line with the subscribers and the loaded job. */
export class Subscriptions {
  private readonly made = new Map<string, { subscription: Subscription; standing: Standing }>();
  private jobChanges = 0;

  constructor(
    private readonly commander: Commander,
    private readonly job: JobTracker,
    private readonly labels: LabelIndex,
    private readonly host: SessionHost,
  ) {}

  async followJob(): Promise<void> {
    await this.subscribe({ event: 'JOBSET', scope: 'connection', expected: true });
    await this.commander.channel.until(() => this.job.seen.JOBSET > 0, this.reportWait);
  }

  get reportWait(): number {
    return Math.min(REPORT_WAIT_MS, this.commander.channel.timeout / 2);
  }

  /** Job-bound subscriptions are gone. Of the others the manual says both that they stay and that they go. */
  jobChanged(): void {
    this.jobChanges++;
    this.labels.invalidate();
    for (const [key, entry] of this.made) {
      const { event, scope } = entry.subscription;
      if (scope === 'job' || scope === 'group') this.made.delete(key);
      else if (event !== 'JOBSET' && entry.standing === 'active') entry.standing = 'doubtful';
    }
  }

  /** A job change on the way starts it again, so on return the subscriptions are the current job's. */
  async renew(): Promise<void> {
    for (let attempt = 0; attempt < MAX_RENEWALS; attempt++) {
      const { jobChanges } = this;
      await this.reconcile();
      if (jobChanges === this.jobChanges) return;
    }
    throw new Error('the job keeps changing');
  }

  isActive(event: string): boolean {
    return this.made.get(keyOf({ event }))?.standing === 'active';
  }

  /** Subscribes to an event without arguments for as long as `work` takes. Throws if the device refuses. */
  async briefly<Result>(event: string, work: () => Promise<Result>): Promise<Result> {
    const subscription: Subscription = { event, scope: 'connection', expected: true };
    await this.commander.prepare('SUBSCRIBE', encode(subscription));
    const result = await work();
    await this.unsubscribe(subscription);
    return result;
  }

  private async reconcile(): Promise<void> {
    const wanted = new Map(
      (await this.listWanted()).map((subscription) => [keyOf(subscription), subscription]),
    );
    for (const [key, subscription] of wanted) {
      // Subscribing twice might double every event.
      if (this.made.get(key)?.standing === 'doubtful') await this.unsubscribe(subscription);
      if (!this.made.has(key)) await this.subscribe(subscription);
    }
    for (const [key, { subscription, standing }] of this.made) {
      if (wanted.has(key)) continue;
      if (standing === 'refused') this.made.delete(key);
      else await this.unsubscribe(subscription);
    }
  }

  private async listWanted(): Promise<Subscription[]> {
    const named = new Set(OWN_EVENTS);
    const identifiers = new Set<string>();
    let everything = false;
    for (const subscriber of this.host.events.subscribers) {
      everything ||= subscriber.events.size === 0;
      for (const event of subscriber.events) named.add(event);
      for (const identifier of subscriber.identifiers) identifiers.add(identifier);
    }
    named.delete('connection');
    const available = Object.entries(REAPI_EVENTS).filter(([, { since }]) =>
      this.commander.speaks(since ?? '1.6'),
    );
    const events = new Set([...named, ...(everything ? available.map(([event]) => event) : [])]);

    const wanted: Subscription[] = [];
    let groups: string[] | undefined;
    for (const event of events) {
      // Real firmware has more events than the manual; those that are known depend on the job.
      const { scope = 'job', rare = false } = REAPI_EVENTS[event] ?? {};
      const base = { event, scope, expected: named.has(event) || !rare };
      const needsJob = scope === 'job' || scope === 'group';
      if (scope === 'automatic' || (needsJob && this.job.filename === null)) continue;
      if (scope === 'group') {
        groups ??= await this.labels.groups();
        // The manual's own example leaves the group empty.
        wanted.push(...(groups.length > 0 ? groups : ['']).map((argument) => ({ ...base, argument })));
      } else if (scope === 'identifier') {
        wanted.push(...[...identifiers].map((argument) => ({ ...base, argument, expected: true })));
        if (identifiers.size === 0 && named.has(event))
          this.host.warn(`${event} needs an identifier to listen for.`);
      } else {
        wanted.push(base);
      }
    }
    return wanted;
  }

  private async subscribe(subscription: Subscription): Promise<void> {
    const { jobChanges } = this;
    let standing: Standing = 'active';
    try {
      await this.commander.prepare('SUBSCRIBE', encode(subscription));
    } catch (error) {
      if (!hasCode(error, 'DEVICE_REFUSED')) throw error;
      standing = 'refused';
      if (subscription.expected && jobChanges === this.jobChanges) {
        this.host.warn(`no ${subscription.event} events will arrive: ${error.message}`);
      }
    }
    if (jobChanges !== this.jobChanges && subscription.event !== 'JOBSET') standing = 'doubtful';
    this.made.set(keyOf(subscription), { subscription, standing });
  }

  private async unsubscribe(subscription: Subscription): Promise<void> {
    await unlessRefused(this.commander.prepare('UNSUBSCRIBE', encode(subscription)));
    this.made.delete(keyOf(subscription));
    this.host.events.forget(subscription.event);
  }
}

function keyOf({ event, argument = '' }: Pick<Subscription, 'event' | 'argument'>): string {
  return `${event} ${argument}`;
}

function encode({ event, scope, argument = '' }: Subscription): XmlChildren {
  const data = [leaf('EVENT', event)];
  const add = (name: string, value: string): number => data.push(element('EVENT_ARGS', { name }, value));
  if (scope === 'group') {
    // The manual names the buffer events' arguments by position.
    const [job, group] = event.startsWith('BUFFER') ? ['0', '1'] : ['JobID', 'GroupName'];
    add(job, '0');
    add(group, argument);
  } else if (scope === 'identifier') {
    add('Identifier', argument);
    data.push(leaf('Identifier', argument));
  } else if (event === 'LABELEVENT') {
    add('JobID', '0');
    add('LabelEvents', LABEL_EVENTS);
  }
  return data;
}
