import type { SessionHost } from '../../link/device-client';
import { hasCode } from '../../errors';
import { element, leaf, type XmlChildren } from '../../xml';
import { type Commander, isDeclined } from './commander';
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
  /** The events that were subscribed to again, and may answer with a state that is no news. */
  private readonly echoes = new Set<string>();

  constructor(
    private readonly commander: Commander,
    private readonly job: JobTracker,
    private readonly labels: LabelIndex,
    private readonly host: SessionHost,
  ) {}

  get reportWait(): number {
    return Math.min(REPORT_WAIT_MS, this.commander.channel.timeout / 2);
  }

  /** Subscribes to `JOBSET`, at first or again, and gives the device time to name its job. */
  async followJob(): Promise<void> {
    const { channel } = this.commander;
    if (await this.repeat('JOBSET')) await channel.until(() => !this.echoes.has('JOBSET'), this.reportWait);
    this.echoes.delete('JOBSET');
  }

  /** Makes a subscription without arguments anew, so that the device reports the state. False if it declines. */
  async repeat(event: string): Promise<boolean> {
    const subscription = plain(event);
    const standing = this.made.get(keyOf(subscription))?.standing;
    if (standing === 'active' || standing === 'doubtful') await this.end(event);
    this.echoes.add(event);
    await this.subscribe(subscription);
    return this.isActive(event);
  }

  /** Resolves to whether the device agreed to end it, and to nothing if it did not answer. */
  end(event: string): Promise<boolean | undefined> {
    return this.unsubscribe(plain(event));
  }

  /** Whether this event may be the report that follows a repeated subscription. */
  takeEcho(event: string): boolean {
    return this.echoes.delete(event);
  }

  /** Has the next renewal make all subscriptions again that do not tell the job's state. */
  doubtOthers(): void {
    for (const entry of this.made.values()) {
      if (entry.standing === 'active' && !OWN_EVENTS.includes(entry.subscription.event))
        entry.standing = 'doubtful';
    }
  }

  jobMayHaveChanged(): void {
    this.labels.invalidate();
    this.doubtOthers();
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
    await this.commander.prepare('SUBSCRIBE', encode(plain(event)));
    const result = await work();
    await this.end(event);
    this.host.events.forget(event);
    return result;
  }

  private async reconcile(): Promise<void> {
    const wanted = new Map(
      (await this.listWanted()).map((subscription) => [keyOf(subscription), subscription]),
    );
    for (const [key, subscription] of wanted) {
      // Subscribing twice might double every event.
      if (this.made.get(key)?.standing === 'doubtful') {
        await this.unsubscribe(subscription);
        this.echoes.add(subscription.event);
      }
      if (!this.made.has(key)) await this.subscribe(subscription);
    }
    for (const [key, { subscription, standing }] of this.made) {
      if (wanted.has(key)) continue;
      if (standing === 'refused') this.made.delete(key);
      else await this.unsubscribe(subscription);
      this.host.events.forget(subscription.event);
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
      const { scope = 'job', rare = false, since = '1.6' } = REAPI_EVENTS[event] ?? {};
      if (!this.commander.speaks(since)) {
        const { version } = this.commander;
        this.host.warn(
          `no ${event} events will arrive: they need REA-PI ${since}, but the device speaks ${version}.`,
        );
        continue;
      }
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
      if (!isDeclined(error)) throw error;
      standing = 'refused';
      if (subscription.expected && jobChanges === this.jobChanges) {
        this.host.warn(`no ${subscription.event} events will arrive: ${error.message}`);
      }
    }
    if (jobChanges !== this.jobChanges && subscription.event !== 'JOBSET') standing = 'doubtful';
    this.made.set(keyOf(subscription), { subscription, standing });
  }

  private async unsubscribe(subscription: Subscription): Promise<boolean | undefined> {
    const agreed = await this.commander.prepare('UNSUBSCRIBE', encode(subscription)).then(
      () => true,
      (error: unknown) => {
        if (!isDeclined(error)) throw error;
        return hasCode(error, 'DEVICE_REFUSED') ? false : undefined;
      },
    );
    this.made.delete(keyOf(subscription));
    return agreed;
  }
}

function plain(event: string): Subscription {
  return { event, scope: REAPI_EVENTS[event]?.scope ?? 'connection', expected: true };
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
