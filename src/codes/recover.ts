/** The way on for a ledger that has gone back in time: whatever may have been used since becomes unknown. */
import * as v from 'valibot';
import { defineAction } from '../actions/action';
import { choice, flag } from '../actions/fields';
import { invalidInput, notSent, quote } from '../errors';
import { SqliteDatabase } from '../store/sqlite';
import type { ClaimLog } from './claim-log';
import { codeField } from './fields';
import type { CodePool } from './pool';
import type { Counts } from './states';
import type { Books, Span, StoredCode } from './store/books';
import { gatewaysOf, strikeOff } from './store/gateways';
import { type Hold, readStanding } from './store/standing';
import { findStray, otherClaims } from './strays';

export interface Recovered {
  readonly setAside: number;
  readonly counts: Counts;
  /** The gateways that have yet to run it. Until then the ledger stays on hold. */
  readonly waitingFor?: string[];
}

const PAGE = 2000;
const WAS_HANDED_OUT = 'it was handed out before the ledger went back in time';
const MAY_BE_USED = 'it may have been used before the ledger went back in time';

/** Why the claim log is no proof of all that was handed out since the ledger's state, if that is so. */
async function shortfallOf(log: ClaimLog, { used, seen }: Hold): Promise<string | undefined> {
  if (!log.witness || log.file === undefined) return 'there is no claim log here';
  if (!(await log.isOriginal()))
    return 'the claim log was itself copied or put back, so it may be an old one';
  let [covered, end, hasSeen] = [used, 0, seen === undefined];
  for await (const claim of log.claims()) {
    if (claim.used > covered) return 'the claim log lacks some claims';
    end = claim.used + claim.codes.length;
    covered = Math.max(covered, end);
    hasSeen ||= claim.codes.some((code) => code === seen);
  }
  return end >= used && hasSeen ? undefined : 'the claim log ends too early';
}

async function requireProof(pool: CodePool, hold: Hold): Promise<void> {
  const { log } = pool.ledger;
  const claims = await otherClaims(log);
  const stray = await pool.read((books) => findStray(books, claims));
  const shortfall =
    pool.file === undefined
      ? 'other gateways may have claimed codes too, and later ones'
      : ((await shortfallOf(log, hold)) ?? stray?.evidence);
  if (shortfall === undefined) return;
  const latest = hold.seen ?? log.witness?.code;
  throw invalidInput(
    `it cannot be proved which codes were used, because ${shortfall}. Nothing was changed. Send recover again with ` +
      `lastUsed, the last code that went to any printer${latest === undefined ? '' : ` (the last one known here is ${quote(latest)})`}; ` +
      'or with used set to "all" to give up every free code, or to "none" if you are sure that no claim is missing, as where that code is only a label\'s sample.',
  );
}

class Recovery {
  setAside = 0;

  constructor(
    private readonly pool: CodePool,
    private readonly signal: AbortSignal,
    private readonly progress?: (text: string) => void,
  ) {}

  /** Logged codes that the ledger lacks are added, so that importing their list again cannot free them. */
  async replayLog(): Promise<void> {
    const { pool, signal } = this;
    const mark = (): Promise<number> => this.step(({ standing }) => Promise.resolve(standing.mark));
    const before = await mark();
    await pool.intake({ reason: 'it was found in the claim log', signal }).run(() => this.missingCodes());
    await this.giveUp({ from: before + 1, to: await mark() }, WAS_HANDED_OUT);
  }

  async giveUp(span: Span, reason: string): Promise<void> {
    for (let { from } = span; from <= span.to;) {
      from = await this.step(async (books) => {
        const codes = await books.inSpan({ ...span, from }, PAGE, 'free', books.dialect.lock);
        await this.makeUnknown(books, codes, reason);
        return (codes.at(-1)?.seq ?? span.to) + 1;
      });
    }
  }

  /** The log's last line must be one that this ledger knows, or it would be put on hold again. */
  async resume(force: boolean): Promise<Omit<Recovered, 'setAside'>> {
    const { witness } = this.pool.ledger.log;
    await this.step(async (books) => {
      const codes = [...(await books.recognise(witness ? [witness.code] : [])).values()];
      for (const code of codes) {
        const state = code.state === 'free' ? 'unknown' : code.state;
        await books.move([code], state, { reason: 'the ledger was recovered' }, code.feeder);
      }
      books.handedOut = codes.map(({ code }) => code);
    });
    return this.step(async (books) => {
      const waitingFor = await this.signOff(books, force);
      return { counts: await books.counts(), ...(waitingFor.length > 0 && { waitingFor }) };
    });
  }

  /** The last gateway ends the hold, since each knows only of its own claims. */
  private async signOff(books: Books, force: boolean): Promise<string[]> {
    await books.query(books.dialect.exclude);
    const { hold } = (await readStanding(books.query, books.standing)) ?? {};
    const recovered = [...(hold?.recovered ?? []), this.pool.gateway.id];
    const others = (await gatewaysOf(books)).filter(({ id }) => !recovered.includes(id));
    const isLast = others.length === 0 || force || this.pool.file !== undefined;
    await books.storeHold(isLast ? undefined : hold && { ...hold, recovered });
    if (force) for (const gateway of others) await strikeOff(books, gateway);
    return isLast ? [] : others.map(({ name }) => name);
  }

  private async *missingCodes(): AsyncGenerator<string[]> {
    const sift = (codes: string[]): Promise<string[]> =>
      this.step(async (books) => {
        const found = await books.recognise(codes);
        const free = new Map(
          [...found.values()].flatMap((code) => (code.state === 'free' ? [[code.seq, code]] : [])),
        );
        await this.makeUnknown(books, [...free.values()], WAS_HANDED_OUT);
        return codes.filter((code) => !found.has(code));
      });
    const codes: string[] = [];
    const { log } = this.pool.ledger;
    for await (const claim of log.claims())
      if (codes.push(...claim.codes) >= PAGE) yield await sift(codes.splice(0));
    yield await sift([...codes, ...(log.witness ? [log.witness.code] : [])]);
  }

  private async makeUnknown(books: Books, codes: readonly StoredCode[], reason: string): Promise<void> {
    await books.move(codes, 'unknown', { reason });
    this.setAside += codes.length;
    this.progress?.(`set aside ${this.setAside}`);
  }

  private step<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    if (this.signal.aborted)
      throw notSent('its sender was closed or redeployed; the ledger is still on hold');
    return this.pool.transactAtOnce(work);
  }
}

export const recover = defineAction(
  {
    summary:
      'Go on with a ledger that is on hold after a restore: codes that may have been used since become unknown',
    fields: {
      lastUsed: v.optional(codeField),
      used: v.optional(choice(['all', 'none'])),
      force: v.optional(flag, false),
    },
    example: { lastUsed: '0001' },
    returns: '{setAside, counts, waitingFor?}',
    validate({ lastUsed, used }) {
      if (lastUsed !== undefined && used !== undefined) throw invalidInput('give either lastUsed or used.');
    },
  },
  (pool: CodePool, { lastUsed, used, force }, options): Promise<Recovered> =>
    pool.alone(options, async (signal) => {
      const { hold, counts, upTo } = await pool.transact(async (books) => {
        const last = lastUsed === undefined ? 0 : (await books.recognise([lastUsed])).get(lastUsed)?.seq;
        if (last === undefined)
          throw invalidInput('lastUsed is no code of this pool. Import its list first. Nothing was changed.');
        const { hold, mark } = books.standing;
        return { hold, counts: await books.counts(), upTo: used === 'all' ? mark : last };
      }, options);
      const isStated = (lastUsed ?? used) !== undefined;
      if (!hold && !isStated) return { setAside: 0, counts };
      const database = await pool.ledger.database();
      if (database instanceof SqliteDatabase) await database.requireSound();
      await pool.ledger.log.samples();
      if (hold && !isStated) await requireProof(pool, hold);

      await pool.transactAtOnce((books) =>
        books.putOnHold('a person has said so, and its recovery has not ended'),
      );
      const recovery = new Recovery(pool, signal, options.progress);
      await recovery.replayLog();
      await recovery.giveUp({ from: 0, to: upTo }, MAY_BE_USED);
      return { ...(await recovery.resume(force)), setAside: recovery.setAside };
    }),
);
