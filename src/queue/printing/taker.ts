import { hasCode, notSent } from '../../errors';
import type { PrintSource } from '../../family/spooling';
import { Lane } from '../../link/lane';
import type { Codes } from '../codes';
import type { Job } from '../store/jobs';
import { type Label, UNSENT } from '../store/labels';
import type { OpenStore } from '../store/open-store';
import { BEAT_MS, enrol, type Hold, LEASE_MS, renew, type Session, sessionsOf } from '../store/sessions';
import type { Sheet } from '../store/sheet';
import { loadSources, type StoredSource } from '../store/sources';
import { type Copy, fill, type SentCopy } from './copies';
import { isUsedByOthers, type Plan, plan, type Wish } from './plan';
import type { Recorder } from './recorder';
import type { Station } from './station';

export interface TakerParts {
  readonly store: OpenStore;
  readonly session: Session;
  readonly recorder: Recorder;
  readonly codes?: Codes;
  /** The jobs that this gateway's printers are at, but for this one's. */
  holds(except?: Station): Hold[];
}

/** Thrown to undo a transaction whose plan has been overtaken. */
const OVERTAKEN = notSent('the queue has changed meanwhile');

/** Takes labels out of the queue, for one printer at a time: plan, claim, fill, and store "about to send". */
export class Taker {
  private readonly lane = new Lane(Infinity);

  constructor(private readonly parts: TakerParts) {}

  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.lane.run({ signal: undefined, kind: 'take', run: work });
  }

  async plan(sheet: Sheet, wish: Wish): Promise<Plan & { readonly isEnrolled: boolean }> {
    const { token } = this.parts.session;
    const sessions = sheet.standing.waiting > 0 ? await sessionsOf(sheet) : [];
    const others = sessions.filter((other) => other.token !== token);
    const isEnrolled = sessions.some((one) => one.token === token && one.age < 2 * BEAT_MS);
    return { ...(await plan(sheet, wish, token, others)), isEnrolled };
  }

  /** For whoever has the turn. Fails with the reason why there are labels, but none to be had. */
  async take<Prepared>(
    wish: Wish,
    prepare: (source: PrintSource) => Promise<Prepared>,
  ): Promise<SentCopy<Prepared>[]> {
    const { store, session, codes } = this.parts;
    const { jobs, isEnrolled, sources } = await store.look(async (sheet) => {
      const planned = await this.plan(sheet, wish);
      const ids = planned.jobs.map(({ id }) => id);
      return {
        ...planned,
        sources: ids.length > 0 ? await loadSources(sheet, ids) : new Map<number, StoredSource>(),
      };
    });
    const [first] = jobs;
    if (!first) return [];
    // Before the claim, so that nobody takes that for a dead gateway's.
    if (!isEnrolled) await store.write((sheet) => enrol(sheet, session));
    const claimed = first.terms.pool === undefined ? undefined : await this.claim(wish.station, jobs);
    try {
      const copies = await fill(jobs.slice(0, claimed?.length), claimed, sources, prepare);
      return await this.store(wish.station, copies);
    } catch (error) {
      if (!hasCode(error, 'OUTCOME_UNKNOWN')) codes?.noteUnused(claimed ?? []);
      if (error === OVERTAKEN) return [];
      throw error;
    }
  }

  private async claim({ printer }: Station, jobs: readonly Job[]): Promise<string[]> {
    const { codes } = this.parts;
    if (!codes) throw notSent(`job ${String(jobs[0]?.id)} needs a pool, and the queue has none`);
    await codes.freeUnused();
    return codes.claim(printer, jobs);
  }

  private async store<Prepared>(
    station: Station,
    copies: readonly Copy<Prepared>[],
  ): Promise<SentCopy<Prepared>[]> {
    const { store, recorder } = this.parts;
    const startedAt = performance.now();
    let taken: SentCopy<Prepared>[] = [];
    const putBack = (): void => {
      for (const { flight } of taken) recorder.add(flight, { state: 'waiting' });
    };
    try {
      await store.write(async (sheet) => (taken = await this.markSending(sheet, station, copies)));
    } catch (error) {
      if (hasCode(error, 'OUTCOME_UNKNOWN')) putBack();
      throw error;
    }
    // Another gateway may have called them unknown, and a person may have printed them again.
    if (performance.now() - startedAt < LEASE_MS / 2) return taken;
    putBack();
    return [];
  }

  private async markSending<Prepared>(
    sheet: Sheet,
    station: Station,
    copies: readonly Copy<Prepared>[],
  ): Promise<SentCopy<Prepared>[]> {
    const { session } = this.parts;
    const planned = [...new Set(copies.map(({ job }) => job))];
    const jobs = await sheet.load(planned.map(({ id }) => id));
    const isAsPlanned = planned.every(({ id, waiting, begun }, at) => {
      const job = jobs[at];
      return job?.id === id && !job.isPaused && job.begun === begun && job.waiting >= waiting;
    });
    const last = planned.at(-1);
    const isUnfinished = last && last.waiting > copies.filter(({ job }) => job === last).length;
    const held = isUnfinished ? last.id : undefined;
    const holds = [
      ...this.parts.holds(station),
      ...(held === undefined ? [] : [{ job: held, address: station.printer.address }]),
    ];
    if (!isAsPlanned || sheet.standing.pause || station.isClosing) throw OVERTAKEN;
    if (!(await renew(sheet, session, holds)) || (await isUsedByOthers(sheet, station, session.token)))
      throw OVERTAKEN;
    station.heldJob = held;
    const returned = new Map<number, Label[]>();
    for (const job of jobs) {
      const withRows = job.begun - job.sending - job.printed - job.failed - job.unknown;
      returned.set(job.id, withRows > 0 ? await sheet.unprinted(job.id, 'waiting', copies.length) : []);
    }
    const {
      name: printer,
      printer: { address = null },
    } = station;
    return copies.map((copy) => {
      const [job, { code }] = [sheet.job(copy.job.id), copy];
      const label: Label = returned.get(job.id)?.shift() ?? {
        ...UNSENT,
        job: job.id,
        n: ++job.begun,
        state: 'waiting',
      };
      const pool = job.terms.pool ?? null;
      sheet.change(label, {
        state: 'sending',
        code,
        pool,
        printer,
        address,
        session: session.token,
        sent: sheet.time,
      });
      job.printer = printer;
      job.started ??= sheet.time;
      return { ...copy, flight: { job: job.id, n: label.n, code, sent: sheet.time } };
    });
  }
}
