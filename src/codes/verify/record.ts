/** Judges a station's reads and stores them, within one transaction. */
import { quote } from '../../errors';
import type { CodePool } from '../pool';
import { SEEN } from '../states';
import type { Books, StoredCode } from '../store/books';
import { noteReads, type Observer } from '../store/gaps';
import {
  addReads,
  batchInPrint,
  batchToVerify,
  firstReads,
  NO_CODE,
  type Receipt,
  type StoredRead,
  withdrawPasses,
} from '../store/reads';
import type { Verdict } from '../verdicts';
import type { Arrival, FirstLooks, Sighting } from './first-looks';
import { judge, type Ruling } from './judge';
import { contradict, type Match, matchScans, type Unwrap } from './matching';
import type { VerifierSettings } from './options';
import type { Scan } from './scans';

export interface Station {
  readonly pool: CodePool;
  readonly settings: VerifierSettings;
  readonly unwrap: Unwrap;
  readonly observer: number;
  readonly looks: FirstLooks;
  /** Of its latest new code. A read without a code counts for that batch, for a while. */
  latest?: { readonly batch: number; readonly time: number };
}

export interface Product extends Arrival {
  readonly scans: readonly Scan[];
  /** Why its product was rejected before the ledger could judge it. */
  readonly lateness?: string;
}

export interface Judged extends Ruling {
  /** As the read found it. */
  readonly stored?: StoredCode;
}

export interface Recorded {
  /** For each product, and each of its scans. */
  readonly judged: readonly (readonly Judged[])[];
  readonly receipt?: Receipt;
}

export const observerOf = ({ settings, observer }: Station): Observer => ({
  station: settings.station,
  observer,
});

/** After one of these a station has seen the code, and its next read is a duplicate. */
const SETTLING: readonly Verdict[] = ['good', 'lowGrade', 'unreleased', 'voided'];
const SAME_BATCH_MS = 10_000;
const MAX_KEPT_TEXT = 500;

/** PostgreSQL holds no NUL. */
const storable = (text: string): string =>
  text.slice(0, MAX_KEPT_TEXT).toWellFormed().replaceAll('\0', '\u2400');

async function batchAt(books: Books, station: Station, time: number): Promise<number> {
  if (!station.latest || Math.abs(time - station.latest.time) > SAME_BATCH_MS)
    station.latest = {
      batch: (await batchInPrint(books)) ?? station.latest?.batch ?? (await batchToVerify(books)),
      time,
    };
  return station.latest.batch;
}

/** What a read makes of its code. A code with other data than the pool's is no evidence of the pool's. */
function afterRead({ stored }: Match, { verdict }: Ruling): StoredCode {
  if (verdict === 'foreign') return stored;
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

/** One read may have a code in two symbologies, but not from two prints. */
function markOtherPrints(scans: readonly Scan[], matches: readonly (Match | undefined)[]): Scan[] {
  const firsts = new Map<number, Scan>();
  return scans.map((scan, at) => {
    const seq = matches[at]?.stored.seq;
    if (seq === undefined) return scan;
    const first = firsts.get(seq) ?? scan;
    firsts.set(seq, first);
    return contradict(first, scan) ? { ...scan, again: true } : scan;
  });
}

/** The reads of one transaction, each judged by what the ledger and the reads before it say. */
class Sitting {
  readonly rows: StoredRead[] = [];
  private readonly before: ReadonlyMap<number, StoredCode>;
  private readonly now: Map<number, StoredCode>;

  constructor(
    private readonly station: Station,
    codes: readonly StoredCode[],
    /** Each station's first read of them. */
    private readonly firsts: StoredRead[],
  ) {
    this.before = new Map(codes.map((stored) => [stored.seq, stored]));
    this.now = new Map(this.before);
  }

  get changes(): [before: StoredCode, after: StoredCode][] {
    return Array.from(this.before, ([seq, stored]) => [stored, this.now.get(seq) ?? stored]);
  }

  /** Only a product that passes verifies its codes. The others stay open to another try. */
  judgeProduct(arrival: Product, matches: readonly (Match | undefined)[], batch: number): Judged[] {
    const { lateness } = arrival;
    const scans = markOtherPrints(arrival.scans, matches);
    const rule = (scan: Scan, at: number): [Ruling, Match | undefined] => {
      const found = matches[at];
      const match = found && { ...found, stored: this.now.get(found.stored.seq) ?? found.stored };
      const firsts = this.firsts.filter(({ seq }) => seq === found?.stored.seq);
      const look = found && this.station.looks.get(found.stored.seq);
      return [judge({ scan, arrival }, match, { firsts, look }, this.station), match];
    };
    const isFlawed =
      scans.length > 1 && scans.some((scan, at) => scan.again ?? rule(scan, at)[0].verdict !== 'good');
    return scans.map((scan, at) => {
      const [fair, match] = rule(scan, at);
      let ruling = fair;
      if (fair.verdict === 'good' && lateness !== undefined)
        ruling = { verdict: 'unchecked', reason: lateness };
      else if (fair.verdict === 'good' && isFlawed) ruling = { verdict: 'sameRead' };
      this.enter({ scan, arrival }, match, ruling, batch);
      return { ...ruling, stored: match?.stored };
    });
  }

  private enter({ scan, arrival }: Sighting, match: Match | undefined, ruling: Ruling, batch: number): void {
    const { time } = arrival;
    const {
      settings: { station },
      observer,
    } = this.station;
    const { verdict, repeat, reason = null } = ruling;
    const stored = match?.stored;
    const isFirst =
      SETTLING.includes(verdict) &&
      !this.firsts.some((first) => first.seq === stored?.seq && first.station === station);
    const row: StoredRead = {
      ...{ time, station, observer, isFirst, reason },
      seq: stored?.seq ?? NO_CODE,
      batch: stored?.batch ?? batch,
      verdict: repeat ? 'repeat' : verdict,
      grade: scan.grade === undefined ? null : String(scan.grade),
      text:
        scan.code === null || scan.code === stored?.code || verdict === 'good' ? null : storable(scan.code),
    };
    if (match) this.now.set(match.stored.seq, afterRead(match, ruling));
    if (stored && (verdict === 'good' || verdict === 'lowGrade'))
      this.station.latest = { batch: stored.batch, time };
    if (isFirst) {
      this.firsts.push(row);
      this.station.looks.note(row.seq, { scan, arrival });
    }
    this.rows.push(row);
  }
}

export async function recordReads(
  books: Books,
  station: Station,
  products: readonly Product[],
): Promise<Recorded> {
  const matches = await matchScans(
    books,
    products.flatMap(({ scans }) => scans),
    station.unwrap,
  );
  station.looks.forgetBefore((products[0]?.since ?? 0) - station.settings.repeatWindow);
  const codes = matches.flatMap((match) => match?.stored ?? []);
  const sitting = new Sitting(
    station,
    codes,
    await firstReads(
      books,
      codes.filter(({ seen }) => seen !== SEEN.never),
    ),
  );
  const judged: Judged[][] = [];
  for (const product of products) {
    const own = matches.splice(0, product.scans.length);
    const batch = own.find(Boolean)?.stored.batch ?? (await batchAt(books, station, product.time));
    judged.push(sitting.judgeProduct(product, own, batch));
  }
  await storeCodes(books, station, sitting.changes);
  await noteReads(
    books,
    observerOf(station),
    products[0]?.time ?? books.time,
    products.at(-1)?.time ?? books.time,
  );
  return { judged, receipt: await addReads(books, sitting.rows) };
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
