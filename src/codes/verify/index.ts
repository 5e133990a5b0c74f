import { createHash, randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { check, isPlainObject } from '../../actions/check';
import { MarklineError, messageOf, quote, reasonOf } from '../../errors';
import { withinGrace } from '../../link/grace';
import type { Grade } from '../../text/scan';
import type { CodePool } from '../pool';
import { SEEN } from '../states';
import { Backlog, type Entry, MAX_WAITING_READS, type Outcome } from './backlog';
import { FirstLooks } from './first-looks';
import type { Ruling } from './judge';
import { unwrapping } from './matching';
import { type VerifierOptions, type VerifierSettings, verifierSettings } from './options';
import { readScans, type Scan } from './scans';
import { countProduct, noTally, type VerifierAlarm } from './tally';

export type { VerifierOptions } from './options';
export type { VerifierAlarm } from './tally';

export interface Judgement extends Ruling {
  /** As the pool has it, or else as it was read. Null for a no-read. */
  readonly code: string | null;
  readonly symbology?: string;
  readonly grade?: Grade;
  /** Each code of a read that had several. The rest is then that of the first which is not good. */
  readonly codes?: readonly Judgement[];
}

export interface Source {
  /** A simulator's reads count only for a test pool. */
  readonly simulated?: boolean;
}

interface VerifierEvents {
  alarm: [alarm: VerifierAlarm];
  /** Products are rejected as `unchecked`. It comes once for each cause, until the ledger answers again. */
  failure: [error: MarklineError];
  warning: [text: string];
}

type Waiting = Entry<Judgement>;

const RETRY_MS = 200;
const LAST_WORDS_MS = 3000;
const CLOSED = 'the station was closed or redeployed';
const DEADLOCK = '40P01';

function judgementOf(
  scans: readonly Scan[],
  rulingAt: (at: number) => Ruling & { code?: string },
): Judgement {
  const codes = scans.map((scan, at): Judgement => ({ ...scan, ...rulingAt(at) }));
  const [first = { code: null, verdict: 'noRead' }] = codes;
  if (codes.length === 1) return first;
  const { repeat, ...worst } =
    codes.find(({ verdict }) => verdict !== 'good' && verdict !== 'sameRead') ?? first;
  return { ...worst, ...(repeat && codes.every((one) => one.repeat) && { repeat }), codes };
}

/** One station behind a printer. It judges reads against a pool, and answers in their order. */
export class CodeVerifier extends EventEmitter<VerifierEvents> {
  readonly settings: VerifierSettings;
  /** Products, not counting those seen twice. */
  readonly tally = noTally();

  private readonly backlog: Backlog<Judgement>;
  private readonly leavePool: () => void;
  private order: Promise<unknown> = Promise.resolve();
  private storing?: Promise<void>;
  private deadline?: NodeJS.Timeout;
  private told?: string;
  /** Reads that found no room, since the ledger last answered. */
  private lost = 0;
  private closing?: Promise<void>;
  private isClosed = false;

  constructor(
    private readonly pool: CodePool,
    options: VerifierOptions = {},
  ) {
    super();
    const settings = (this.settings = check(v.object(verifierSettings), options));
    const observer = createHash('sha256')
      .update(options.owner ?? randomUUID())
      .digest()
      .readUIntBE(0, 6);
    const station = {
      pool,
      settings,
      observer,
      unwrap: unwrapping(settings.printedAs),
      looks: new FirstLooks(),
    };
    this.backlog = new Backlog<Judgement>(station, (entry, outcome) => this.hear(entry, outcome));
    // Node-RED closes a pool and its users at the same moment.
    this.leavePool = pool.beforeClose(() => this.close());
    // This also opens the ledger, so that the first product does not wait for that.
    if (pool.exists) this.enter({ scans: [], isSimulated: false, change: 'started' });
  }

  /**
   * Takes a code, or a reader's payload. It resolves once the verdict is on disk, or as `unchecked` if that cannot be
   * had in time. It fails only with `INVALID_INPUT`, for what is no read.
   */
  async verify(read: unknown, { simulated = false }: Source = {}): Promise<Judgement> {
    const scans = readScans(read);
    const judging = new Promise<Judgement>((answer) => this.enter({ scans, isSimulated: simulated, answer }));
    const judged = this.order.then(() => judging).then((judgement) => this.count(judgement));
    this.order = judged.catch(() => undefined);
    return judged;
  }

  /** Notes that the reader's connection is up or down, so that a report can tell when nothing was observed. */
  observing(isObserving: boolean, { simulated = false }: Source = {}): void {
    this.enter({ scans: [], isSimulated: simulated, change: isObserving ? 'connected' : 'disconnected' });
  }

  /** Counts rejects in a row from 0 again, so that they can raise another alarm. */
  reset(): void {
    this.order = this.order.then(() => (this.tally.inARow = 0));
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /** Whatever waits is rejected, since in a deploy a pass may reach no gate. So it is not verified, and may be read again. */
  private async shutDown(): Promise<void> {
    this.rejectWaiting(CLOSED);
    // Reads that are already on their way arrive first.
    await nextTurn();
    if (this.pool.ledger.standing) this.enter({ scans: [], isSimulated: false, change: 'stopped' });
    await withinGrace(this.storing, LAST_WORDS_MS);
    this.isClosed = true;
    this.lost += this.backlog.entries.reduce((sum, { scans }) => sum + scans.length, 0);
    this.warnOfLost();
    this.leavePool();
    await this.order;
  }

  private enter(given: Omit<Waiting, 'time' | 'since'>): void {
    const entry: Waiting = { ...given, time: Date.now(), since: performance.now() };
    if (this.closing) this.reject(entry, CLOSED);
    if (!this.isClosed && this.backlog.add(entry)) {
      if (entry.answer) this.deadline ??= this.watchClock(entry);
      this.storing ??= this.storeAll();
      return;
    }
    const why = `${MAX_WAITING_READS} reads are waiting for the ledger`;
    if (entry.answer && this.told === undefined) this.tell(why);
    this.reject(entry, why);
    this.lost += entry.scans.length;
    if (this.isClosed) this.warnOfLost();
  }

  private watchClock({ since }: Waiting): NodeJS.Timeout {
    const { timeout } = this.settings;
    const expire = (): void => {
      const oldest = this.backlog.entries.find(({ answer }) => answer);
      const isDue = oldest !== undefined && performance.now() - oldest.since >= timeout;
      this.deadline = oldest && !isDue ? this.watchClock(oldest) : undefined;
      if (isDue) this.fail(`the ledger did not answer within ${timeout} ms`);
    };
    return setTimeout(expire, since + timeout - performance.now());
  }

  private async storeAll(): Promise<void> {
    for (let deadlocks = 0; !this.backlog.isEmpty && !this.isClosed;) {
      try {
        await this.backlog.store();
        deadlocks = 0;
        this.warnOfLost();
      } catch (error) {
        const cause = error instanceof MarklineError ? error.cause : undefined;
        if (isPlainObject(cause) && cause.code === DEADLOCK && deadlocks++ === 0) continue;
        this.fail(
          reasonOf(error).replace(
            /\.? (Nothing was changed|The change may have been stored|No code was).*/,
            '',
          ),
        );
        if (this.closing) break;
        await sleep(RETRY_MS);
      }
    }
    this.storing = undefined;
  }

  private hear(entry: Waiting, outcome: Outcome): void {
    if (outcome instanceof Error) {
      if (!entry.answer) return;
      const why = messageOf(outcome).replace(/ Give the test pool.*/, ' Choose a test pool');
      this.reject(entry, why);
      this.tell(why, 'INVALID_INPUT');
      return;
    }
    if (entry.answer) this.told = undefined;
    entry.answer?.(
      judgementOf(entry.scans, (at) => {
        const { stored, ...ruling } = outcome[at] ?? { verdict: 'unchecked' };
        return stored && ruling.verdict !== 'foreign' ? { ...ruling, code: stored.code } : ruling;
      }),
    );
    const found = outcome.flatMap(({ stored, verdict }) =>
      (stored?.state === 'unknown' || stored?.seen === SEEN.rejected) && verdict === 'good'
        ? stored.code
        : [],
    );
    if (found.length > 0 && entry.answer) this.shielded(() => this.pool.emit('found', found));
    for (const { stored } of outcome) {
      if (stored?.state !== 'free') continue;
      const text =
        `${quote(stored.code)} was read on a product, but was free in the ledger. Either the ledger was restored, or ` +
        'something else prints its codes, and other free codes may be used too. Find the last one that was printed, ' +
        'and send recover with lastUsed.';
      const { station } = this.settings;
      this.shielded(() =>
        this.emit('alarm', { alarm: 'unreleased', text, code: stored.code, verdict: 'unreleased', station }),
      );
    }
  }

  private count(judgement: Judgement): Judgement {
    const alarm = judgement.repeat ? undefined : countProduct(this.tally, judgement, this.settings);
    if (alarm) this.shielded(() => this.emit('alarm', alarm));
    return judgement;
  }

  /** A listener that throws must not cost the reads behind this one their verdicts. */
  private shielded(emit: () => void): void {
    try {
      emit();
    } catch (error) {
      this.warn(`a listener failed: ${messageOf(error)}`);
    }
  }

  private warn(text: string): void {
    try {
      this.emit('warning', text);
    } catch {
      // Nobody is left to tell.
    }
  }

  private fail(why: string): void {
    if (this.rejectWaiting(why) > 0) this.tell(why);
  }

  private rejectWaiting(why: string): number {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    const waiting = this.backlog.entries.filter(({ answer }) => answer);
    for (const entry of waiting) this.reject(entry, why);
    return waiting.length;
  }

  private reject(entry: Waiting, reason: string): void {
    entry.answer?.(judgementOf(entry.scans, () => ({ verdict: 'unchecked', reason })));
    entry.answer = undefined;
    entry.lateness = reason;
  }

  private tell(why: string, code: 'NOT_SENT' | 'INVALID_INPUT' = 'NOT_SENT'): void {
    if (why === this.told) return;
    this.told = why;
    const error = new MarklineError(code, `products are rejected as unchecked, because ${why}.`);
    this.shielded(() => this.emit('failure', error));
  }

  private warnOfLost(): void {
    if (this.lost === 0) return;
    this.warn(`reads that were rejected as unchecked, and may be missing in the ledger: ${this.lost}.`);
    this.lost = 0;
  }
}
