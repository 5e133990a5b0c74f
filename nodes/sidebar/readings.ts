/** The sidebar's knowledge of each device. Only a request renews it, so a closed sidebar costs nothing. */
import { messageOf } from '../../src/errors';
import { readConditionWith } from '../../src/wims/condition';
import { logReport } from '../../src/wims/logging';
import { type ConditionReport, unreadableReport } from '../../src/wims/report';
import type { Device } from '../common/device';

export interface Reading {
  report?: ConditionReport;
  job?: string;
  /** Prints per minute. */
  rate?: number;
  /** The link has had news since the report was asked for. */
  isOvertaken?: boolean;
}

interface Entry extends Reading {
  askedAt: number;
  readAt: number;
  dueAt: number;
  /** The link's own news when it was read. A change makes the reading stale. */
  news?: string;
  /** The same for the report in hand, while the next is awaited. */
  reportNews?: string;
  isRenewing: boolean;
  counts: { at: number; count: number }[];
}

const EVERY_MS = 3000;
const SOONEST_MS = 500;
const STALE_MS = 60_000;
/** Without a request for this long, no sidebar was open. */
const PAUSE_MS = 10_000;
const RATE_WINDOW_MS = 30_000;
/** However large the fleet and however many editors are open. */
const MAX_AT_ONCE = 16;

const entries = new WeakMap<Device, Entry>();
let renewing = 0;

function entryOf(device: Device): Entry {
  const known = entries.get(device);
  if (known) return known;
  const entry: Entry = { askedAt: 0, readAt: 0, dueAt: 0, isRenewing: false, counts: [] };
  entries.set(device, entry);
  // A gap may begin and end between two requests, and nothing from before it still holds.
  device.client?.on('state', () => {
    entry.report = entry.job = undefined;
    entry.dueAt = 0;
  });
  return entry;
}

function newsOf({ client }: Device): string {
  return `${client?.state ?? ''} ${client?.condition?.level ?? ''}`;
}

function countPrints(entry: Entry, count: number | null): void {
  const at = performance.now();
  const recent = entry.counts.filter(
    (earlier) => at - earlier.at < RATE_WINDOW_MS && earlier.count <= (count ?? -1),
  );
  entry.counts = count === null ? [] : [...recent, { at, count }];
  // Over a shorter time, one print more or less changes the rate too much.
  const first = recent.find((earlier) => at - earlier.at >= RATE_WINDOW_MS / 3);
  entry.rate =
    first && count !== null ? Math.round((60_000 * (count - first.count)) / (at - first.at)) : undefined;
}

async function renew(device: Device, entry: Entry): Promise<void> {
  const { family } = device;
  const client = device.requireClient();
  entry.news = newsOf(device);
  entry.dueAt = performance.now() + (family.condition.every ?? EVERY_MS);
  entry.report = await readConditionWith(family.condition, client).catch((error: unknown) =>
    unreadableReport(messageOf(error)),
  );
  entry.reportNews = entry.news;
  logReport(family.condition, device.log, entry.report);
  entry.readAt = performance.now();
  countPrints(entry, family.printing ? device.confirmedPrints : entry.report.lifeCount);
  entry.job = client.state === 'connected' ? await family.jobOf?.(client) : undefined;
}

/** Starts the readings that are due, the most overdue first. */
export function renewReadings(all: readonly Device[]): void {
  const now = performance.now();
  for (const entry of all.map(entryOf)) {
    // A sidebar that is opened again must not show what held when it was closed.
    if (now - entry.askedAt > PAUSE_MS) entry.report = entry.job = entry.rate = undefined;
    entry.askedAt = now;
  }
  const due = all
    .filter(({ client }) => client?.state === 'connected')
    .map((device) => ({ device, entry: entryOf(device) }))
    .filter(({ device, entry }) => !entry.isRenewing && (now >= entry.dueAt || entry.news !== newsOf(device)))
    .sort((first, second) => first.entry.dueAt - second.entry.dueAt);
  for (const { device, entry } of due.slice(0, MAX_AT_ONCE - renewing)) {
    entry.isRenewing = true;
    renewing++;
    const release = (): void => {
      renewing--;
      setTimeout(() => (entry.isRenewing = false), SOONEST_MS).unref();
    };
    // Only the question for the job can fail, and the report is in by then.
    renew(device, entry).then(release, release);
  }
}

export function readingOf(device: Device): Reading {
  const { report, job, rate, readAt, reportNews } = entryOf(device);
  if (performance.now() - readAt >= STALE_MS) return {};
  return { report, job, rate, isOvertaken: reportNews !== newsOf(device) };
}

export function forgetReading(device: Device): void {
  entryOf(device).dueAt = 0;
}
