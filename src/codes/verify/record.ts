/** Judges a station's reads and stores them, within one transaction. */
import { quote } from '../../errors';
import type { CodePool } from '../pool';
import { SEEN } from '../states';
import type { Books, StoredCode } from '../store/books';
import {
  addReads,
  batchInPrint,
  firstReads,
  NO_CODE,
  type Receipt,
  type StoredRead,
  withdrawPasses,
} from '../store/reads';
import { judge, type Ruling, type Sighting } from './judge';
import { type Match, matchScans, type Unwrap } from './matching';
import type { VerifierSettings } from './options';

export interface Station {
  readonly pool: CodePool;
  readonly settings: VerifierSettings;
  readonly unwrap: Unwrap;
  /** Of its latest new code. A read without a code counts for that batch, for a while. */
  latest?: { readonly batch: number; readonly time: number };
}

export interface Pending extends Sighting {
  /** Why its product was rejected before the ledger could judge it. */
  readonly lateness?: string;
}

export interface Judged extends Ruling {
  /** As the read found it. */
  readonly stored?: StoredCode;
}

export interface Recorded {
  readonly judged: readonly Judged[];
  readonly receipt?: Receipt;
}

const SAME_BATCH_MS = 10_000;
const MAX_KEPT_TEXT = 500;

/** PostgreSQL holds no NUL. */
const storable = (text: string): string =>
  text.slice(0, MAX_KEPT_TEXT).toWellFormed().replaceAll('\0', '\u2400');

async function batchAt(books: Books, station: Station, time: number): Promise<number> {
  if (!station.latest || Math.abs(time - station.latest.time) > SAME_BATCH_MS)
    station.latest = { batch: await batchInPrint(books), time };
  return station.latest.batch;
}

/** What a read makes of its code. A code with other data than the pool's is no evidence of the pool's. */
function afterRead({ stored, differsIn }: Match, { verdict }: Ruling): StoredCode {
  if (differsIn !== undefined && verdict === 'foreign') return stored;
  const seen = Math.max(stored.seen, verdict === 'good' ? SEEN.passed : SEEN.rejected);
  return { ...stored, seen, state: stored.state === 'voided' ? 'voided' : 'printed' };
}

async function storeCodes(
  books: Books,
  { pool, settings }: Station,
  changes: readonly (readonly [before: StoredCode, after: StoredCode])[],
): Promise<void> {
  const moved = changes.flatMap(([before, after]) => (before.state === after.state ? [] : before));
  const free = moved.filter(({ state }) => state === 'free');
  const station = quote(settings.station);
  const last = free.at(-1);
  if (last && settings.holdOnUnreleased)
    await books.putOnHold(
      `the station ${station} has read ${quote(last.code)}, which it calls free`,
      last.code,
    );
  await books.move(free, 'printed', { reason: `it was free when the station ${station} read it` });
  await books.move(
    moved.filter(({ state }) => state !== 'free'),
    'printed',
    { reason: `read at the station ${station}` },
  );
  // A restore must not free them either. On hold, a line in the claim log would pass for proof that the log is whole.
  const { usage, hold } = books.standing;
  if (last && !hold && (usage === 'real' || pool.isForReal)) books.handedOut = free.map(({ code }) => code);
  for (const seen of [SEEN.rejected, SEEN.passed]) {
    const marked = changes.filter(([before, after]) => after.seen === seen && before.seen !== seen);
    await books.markSeen(
      marked.map(([before, { state }]) => ({ ...before, state })),
      seen,
    );
  }
}

export async function recordReads(
  books: Books,
  station: Station,
  reads: readonly Pending[],
): Promise<Recorded> {
  const { settings, unwrap } = station;
  const matches = await matchScans(
    books,
    reads.map(({ scan }) => scan),
    unwrap,
  );
  const before = new Map(matches.flatMap((match) => (match ? [[match.stored.seq, match.stored]] : [])));
  const now = new Map(before);
  const earlier = await firstReads(
    books,
    [...before.values()].filter(({ seen }) => seen !== SEEN.never),
  );
  const judged: Judged[] = [];
  const rows: StoredRead[] = [];
  for (const [at, read] of reads.entries()) {
    const { scan, time, lateness } = read;
    const found = matches[at];
    const match = found && { ...found, stored: now.get(found.stored.seq) ?? found.stored };
    const stored = match?.stored;
    const fair = judge(
      read,
      match,
      earlier.filter(({ seq }) => seq === stored?.seq),
      settings,
    );
    const ruling: Ruling =
      lateness !== undefined && fair.verdict === 'good' ? { verdict: 'unchecked', reason: lateness } : fair;
    const { verdict, repeat, reason = null } = ruling;
    const isFirst =
      !['foreign', 'noRead', 'unchecked'].includes(verdict) &&
      !earlier.some((first) => first.seq === stored?.seq && first.station === settings.station);
    if (stored && isFirst && (verdict === 'good' || verdict === 'lowGrade'))
      station.latest = { batch: stored.batch, time };
    const row: StoredRead = {
      seq: stored?.seq ?? NO_CODE,
      batch: stored?.batch ?? (await batchAt(books, station, time)),
      ...{ time, station: settings.station, verdict: repeat ? 'repeat' : verdict, isFirst, reason },
      grade: scan.grade === undefined ? null : String(scan.grade),
      text:
        scan.code === null || scan.code === stored?.code || verdict === 'good' ? null : storable(scan.code),
    };
    if (match) now.set(match.stored.seq, afterRead(match, ruling));
    if (isFirst) earlier.push(row);
    rows.push(row);
    judged.push({ ...ruling, stored });
  }
  await storeCodes(
    books,
    station,
    Array.from(before, ([seq, stored]) => [stored, now.get(seq) ?? stored]),
  );
  return { judged, receipt: await addReads(books, rows) };
}

/** For codes that were stored as good after their products had been rejected for the wait. */
export async function recordLateness(
  books: Books,
  { settings }: Station,
  codes: readonly string[],
  lateness: string,
): Promise<void> {
  const stored = await books.find(codes);
  if (stored.length === 0) return;
  await withdrawPasses(books, stored, settings.station, lateness);
  const passes = (await firstReads(books, stored)).filter(({ verdict }) => verdict === 'good');
  await books.markSeen(
    stored.filter(({ seq }) => !passes.some((pass) => pass.seq === seq)),
    SEEN.rejected,
  );
}
