/** The counters that a job is held against. */
import type { Printer } from './printer';
import {
  both,
  type HostStatus,
  LABEL_COUNT,
  type Question,
  statusWith,
  UPTIME,
  VALID_TAGS,
  VOID_TAGS,
} from './questions';

export interface Uptime {
  readonly seconds: number;
  /** When it was asked and answered, by `performance.now()`. */
  readonly askedAt: number;
  readonly answeredAt: number;
}

export interface Counts {
  readonly labels: number;
  readonly tags?: { readonly valid: number; readonly voided: number };
}

/** The uptime has whole seconds, and the two clocks differ. */
const SLACK_SECONDS = 2;
const SLOWEST_CLOCK = 0.98;

async function withTags({ port }: Printer, labels: number, wantsTags: boolean): Promise<Counts> {
  const voided = wantsTags ? await port.ask(VOID_TAGS) : null;
  if (voided === null) return { labels };
  return { labels, tags: { voided, valid: (await port.ask(VALID_TAGS)) ?? 0 } };
}

/** Nothing from a model without the counter. Some of those show one that stays at 0. */
export async function findCounts(printer: Printer, wantsTags: boolean): Promise<Counts | undefined> {
  const labels = await printer.ifAble('variables', LABEL_COUNT);
  return labels ? withTags(printer, labels, wantsTags) : undefined;
}

export interface Reading {
  readonly counts: Counts;
  readonly uptime?: Uptime;
}

const COUNT_AND_UPTIME = both(LABEL_COUNT, UPTIME);

function toReading([labels, seconds]: [number | null, number | null], askedAt: number): Reading {
  const uptime = seconds === null ? undefined : { seconds, askedAt, answeredAt: performance.now() };
  return { counts: { labels: labels ?? 0 }, uptime };
}

/** The counters that `before` has, and with `wantsUptime` that too, at no further wait. One that is gone is 0. */
export async function readAgain(printer: Printer, before: Counts, wantsUptime: boolean): Promise<Reading> {
  const { port } = printer;
  const askedAt = performance.now();
  const answers = await (wantsUptime
    ? port.ask(COUNT_AND_UPTIME)
    : port.ask(LABEL_COUNT).then((labels): [number | null, null] => [labels, null]));
  const { counts, uptime } = toReading(answers, askedAt);
  return { uptime, counts: await withTags(printer, counts.labels, before.tags !== undefined) };
}

/** A question about the status that also reads the label counter and the uptime. */
export function statusWithReading(take: (reading: Reading) => void): Question<HostStatus> {
  const askedAt = performance.now();
  return statusWith(COUNT_AND_UPTIME, (answers) => take(toReading(answers, askedAt)));
}

/** How far the counters have moved. */
export function riseOf(before: Counts, now: Counts): Counts {
  const rise = (kind: 'valid' | 'voided'): number => (now.tags?.[kind] ?? 0) - (before.tags?.[kind] ?? 0);
  return {
    labels: now.labels - before.labels,
    tags: before.tags && { valid: rise('valid'), voided: rise('voided') },
  };
}

export async function askUptime({ port }: Printer): Promise<Uptime | undefined> {
  const askedAt = performance.now();
  const seconds = await port.ask(UPTIME);
  return seconds === null ? undefined : { seconds, askedAt, answeredAt: performance.now() };
}

/** A long job may end with more uptime than it began with, though the printer has restarted. */
export function hasRestarted(before: Uptime, now: Uptime | undefined): boolean {
  if (!now || now.seconds < before.seconds) return true;
  return (
    now.seconds + SLACK_SECONDS < before.seconds + (SLOWEST_CLOCK * (now.askedAt - before.answeredAt)) / 1000
  );
}
