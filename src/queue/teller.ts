import { messageOf } from '../errors';
import { Chore } from './chore';
import type { OpenStore } from './store/open-store';
import type { Sheet } from './store/sheet';
import { jobView, labelView } from './views';

export interface QueueEvent {
  readonly topic: string;
  readonly payload: object;
}

export interface QueueInterest {
  /** The topics wanted; none means all. */
  readonly events?: readonly string[];
  /** False while an event would reach nobody, as during a deploy. Outcomes then wait. */
  readonly isListening?: () => boolean;
  /** Whenever it begins to listen, outcomes that have waited wait this much longer, in ms. */
  readonly backlogDelay?: number;
}

interface Member extends QueueInterest {
  readonly listener: (event: QueueEvent) => void;
  /** When it takes outcomes again. Absent until the first look after it has begun to listen. */
  readyAt?: number;
}

const PAGE = 100;
const UNTOLD = { label: 'markline_labels_untold', job: 'markline_jobs_untold' };

/** Hands out events. An outcome is marked as told only after it was, so a crash may repeat one but loses none. */
export class Teller {
  readonly chore: Chore;
  private readonly members = new Set<Member>();
  /** What was told in a transaction that then failed. A full disk must not repeat it every second. */
  private unmarked = new Set<string>();

  constructor(
    private readonly store: OpenStore,
    private readonly warn: (text: string) => void,
    onChange: () => void,
  ) {
    this.chore = new Chore(() => this.round(), { everyMs: 1000, gatherMs: 40 }, onChange);
  }

  subscribe(interest: QueueInterest, listener: Member['listener']): () => void {
    const member = { ...interest, listener };
    this.members.add(member);
    this.chore.ring();
    return () => this.members.delete(member);
  }

  tell(event: QueueEvent): void {
    for (const { listener } of this.wanting(event.topic)) {
      try {
        listener(structuredClone(event));
      } catch (error) {
        this.warn(`a listener for ${event.topic} failed: ${messageOf(error)}`);
      }
    }
  }

  private wanting(topic: string): Member[] {
    return [...this.members].filter(
      ({ events = [], isListening }) =>
        (events.length === 0 || events.includes(topic)) && (isListening?.() ?? true),
    );
  }

  private async round(): Promise<boolean> {
    for (const member of this.members) if (member.isListening?.() === false) member.readyAt = undefined;
    const topics = (['label', 'job'] as const).filter((topic) => this.wanting(topic).length > 0);
    if (topics.length === 0) return false;
    const hasAny = async ({ query, dialect, queue }: Sheet): Promise<boolean> => {
      const each = topics.map(
        (topic) =>
          `EXISTS (SELECT 1 FROM markline_${topic}s ${dialect.through(UNTOLD[topic])} WHERE queue = ? AND untold = 1)`,
      );
      return (await query(`SELECT 1 WHERE ${each.join(' OR ')}`, ...topics.map(() => queue))).length > 0;
    };
    const hasUntold = await this.store.look(hasAny);
    const listening = topics.flatMap((topic) => this.wanting(topic));
    const hasBacklog = hasUntold || Boolean(this.store.standing?.waiting);
    for (const member of listening)
      member.readyAt ??= performance.now() + (hasBacklog ? (member.backlogDelay ?? 0) : 0);
    if (!hasUntold || listening.some(({ readyAt = 0 }) => readyAt > performance.now())) return false;
    // Within the transaction, so that no other gateway tells the same.
    const isFull = await this.store.write((sheet) => this.tellPage(sheet, topics));
    this.unmarked = new Set();
    return isFull;
  }

  private async tellPage(sheet: Sheet, topics: readonly string[]): Promise<boolean> {
    const labels = topics.includes('label')
      ? await sheet.labelsWhere(UNTOLD.label, `untold = 1 ORDER BY job, n LIMIT ${PAGE}`)
      : [];
    await sheet.load(labels.map(({ job }) => job));
    // A job's end comes after its labels.
    const upTo = labels.length === PAGE ? (labels.at(-1)?.job ?? 0) - 1 : sheet.standing.lastJob;
    const jobs = topics.includes('job')
      ? await sheet.jobsWhere(UNTOLD.job, `untold = 1 AND id <= ? ORDER BY id LIMIT ${PAGE}`, upTo)
      : [];
    for (const label of labels)
      if (this.tellOnce('label', labelView(label, sheet.job(label.job))))
        sheet.change(label, { isUntold: false });
    for (const job of jobs) job.isUntold = !this.tellOnce('job', jobView(job));
    return labels.length === PAGE || jobs.length === PAGE;
  }

  private tellOnce(topic: string, payload: object): boolean {
    if (this.wanting(topic).length === 0) return false;
    const text = JSON.stringify(payload);
    if (!this.unmarked.has(text)) this.tell({ topic, payload });
    this.unmarked.add(text);
    return true;
  }
}
